#include "run/carry.h"

#include <assert.h>

struct carry carry_for(const struct query *query, const struct report *report, bool skips_binary)
{
    return (struct carry){query,           report,
                          skips_binary,    .keeps = KEEP_ALL,
                          .next_line = 1,  .max_count = query->max_count,
                          .time = NO_TIME, .context.owed = query->context.at_start};
}

void carry_free(struct carry *carry)
{
    context_carry_free(&carry->context);
}

/* Returns the number of the chunk's first line. */
static uint64_t pass_chunk(struct carry *carry, const struct chunk *chunk, uint64_t line_count)
{
    assert(chunk->offset >= carry->next_offset);
    /* A line that was split has not been counted, as its end is in the next chunk. But a gap before that
     * chunk is a hole, a run of NUL bytes, which has ended the line just where it was split. */
    uint64_t first_line = carry->next_line + (carry->split_a_line && chunk->offset > carry->next_offset);
    carry->split_a_line = chunk->splitter && chunk->text[chunk->size - 1] != chunk->terminator;
    carry->next_line = first_line + line_count;
    carry->next_offset = chunk->offset + chunk->size;
    return first_line;
}

static bool wants_only_one(const struct carry *carry)
{
    return carry->report->demand != DEMAND_ALL && carry->keeps == KEEP_ALL;
}

static void count_selected(struct carry *carry, const struct chunk_view *view, struct selection *selection,
                           uint64_t first_line)
{
    const struct matches *selected = &selection->selected;
    const struct chunk *chunk = view->chunk;
    uint64_t wanted = carry->max_count - carry->selected_count;
    if (selected->line_count > wanted)
        selection_keep_first(selection, view->units, (size_t)wanted);
    carry->selected_count += selected->line_count;
    if (view->units.joins)
        carry->joined_count += units_count((struct units){view->units.text, chunk->terminator},
                                           &selected->lines, carry->query->simd) -
                               selected->line_count;
    if (selected->lines.count)
        carry->after_last_selected = chunk->offset + vec_last(&selected->lines).end;
    /* A pattern that gave up is no fault if enough was selected before that line. */
    bool has_enough = selected->line_count == wanted || (selected->line_count && wants_only_one(carry));
    if (selected->gave_up && !has_enough) {
        carry->gave_up_offset = chunk->offset + selected->gave_up_at;
        carry->gave_up_line =
            selected_chunk_origin(&(struct selected_chunk){.view = view, .first_line = first_line},
                                  first_line + carry->query->simd->count_byte(
                                                   chunk->text, selected->gave_up_at, chunk->terminator));
        carry->is_done = true;
    }
}

bool carry_link(struct carry *carry, struct selector *selector, const struct chunk_input *input,
                struct selection *selection, struct chunk_place *place)
{
    const struct chunk *chunk = &input->piece.chunk;
    assert(!carry->must_reread && !carry->is_done);
    carry->must_reread = selection->must_reread;
    carry->is_done = carry->skipped_as_binary = chunk->binary && carry->skips_binary;
    place->is_dropped = carry->must_reread || carry->skipped_as_binary;
    if (place->is_dropped || chunk->size == 0)
        return false;

    struct chunk_view view = selector_view(selector, chunk, &input->state);
    chunk_view_join(&view, &selection->selected);
    place->first_line = pass_chunk(carry, chunk, selection->line_count);
    if (!input->piece.loaded && selector_plan(selector)->reads_times) {
        carry->time = timeline_at_end(&view.timeline);
        carry->time_is_own = view.timeline.is_own;
    }
    count_selected(carry, &view, selection, place->first_line);

    /* A binary file's lines are not for showing, so to a report that takes lines one match settles it. */
    bool has_selected = selection->selected.line_count > 0;
    bool takes_lines = carry->report->kind->take != NULL;
    bool shows_lines = takes_lines && (!chunk->binary || carry->report->takes_binary);
    carry->binary_match = has_selected && takes_lines && !shows_lines;
    if (selection->selected.line_count > carry->keeps)
        selection_keep_last(selection, view.units, (size_t)carry->keeps);
    bool has_output = (shows_lines || (carry->holds && !takes_lines)) && has_selected;
    if (shows_lines && carry->query->context.wanted)
        has_output = context_link(&carry->context,
                                  &(struct selected_chunk){selector, &view, selection, place->first_line},
                                  &place->context);
    bool is_at_max_count =
        carry->selected_count == carry->max_count && (carry->context.owed == 0 || !shows_lines);
    carry->is_done |= is_at_max_count || carry->binary_match || (has_selected && wants_only_one(carry));
    return has_output;
}
