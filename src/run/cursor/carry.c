#include "run/cursor/carry.h"

#include <assert.h>

struct carry carry_for(const struct query *query, const struct report *report, uint64_t keeps,
                       bool skips_binary)
{
    return (struct carry){
        query,
        report,
        skips_binary,
        keeps,
        .next_line = 1,
        .next.time = NO_TIME,
        .max_count = keeps == KEEP_ALL ? query->max_count : UINT64_MAX,
        .context = {.trailing_left = query->context.at_start, .keeps_hidden = keeps != KEEP_ALL}};
}

void carry_free(struct carry *carry)
{
    context_carry_free(&carry->context);
}

/* Returns the number of the chunk's first line. */
static uint64_t pass_chunk(struct carry *carry, const struct chunk *chunk, uint64_t line_count)
{
    assert(chunk->offset >= carry->next.offset);
    /* A line that was split has not been counted, as its end is in the next chunk. But a gap before that
     * chunk is a hole, a run of NUL bytes, which has ended the line just where it was split. */
    uint64_t first_line = carry->next_line + (carry->split_a_line && chunk->offset > carry->next.offset);
    if (chunk->first_line) {
        first_line = chunk->first_line;
        context_skip_text(&carry->context);
    }
    carry->split_a_line = chunk->splitter && chunk->text[chunk->size - 1] != chunk->terminator;
    carry->next_line = first_line + line_count;
    carry->next.offset = chunk->offset + chunk->size;
    return first_line;
}

static bool wants_only_one(const struct carry *carry)
{
    return carry->report->demand != DEMAND_ALL && carry->keeps == KEEP_ALL;
}

static void count_selected(struct carry *carry, const struct selected_chunk *placed,
                           struct selection *selection)
{
    const struct chunk_view *view = placed->view;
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
    /* A pattern that gave up is not an error if enough was selected before that line. */
    bool has_enough = selected->line_count == wanted || (selected->line_count && wants_only_one(carry));
    if (selected->gave_up && !has_enough) {
        carry->gave_up_offset = chunk->offset + selected->gave_up_at;
        carry->gave_up_line = selected_chunk_origin(
            placed, placed->first_line +
                        carry->query->simd->count_byte(chunk->text, selected->gave_up_at, chunk->terminator));
        carry->is_done = true;
    }
}

bool carry_choose_shown(struct carry *carry, const struct selected_chunk *chunk, struct selection *selection,
                        struct chunk_context *context)
{
    count_selected(carry, chunk, selection);

    /* A binary file's lines are not shown, so for a report that takes lines the first match ends the file. */
    bool has_selected = selection->selected.line_count > 0;
    bool takes_lines = carry->report->kind->take != NULL;
    bool shows_lines = takes_lines && (!chunk->view->chunk->binary || carry->report->takes_binary);
    carry->binary_match = has_selected && takes_lines && !shows_lines;
    if (selection->selected.line_count > carry->keeps)
        selection_keep_last(selection, chunk->view->units, (size_t)carry->keeps);
    bool has_output =
        shows_lines &&
        (carry->query->context.wanted ? context_link(&carry->context, chunk, context) : has_selected);
    bool is_at_max_count =
        carry->selected_count == carry->max_count && (carry->context.trailing_left == 0 || !shows_lines);
    carry->is_done |= is_at_max_count || carry->binary_match || (has_selected && wants_only_one(carry));
    return has_output;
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
    if (!input->piece.loaded && selector_strategy(selector)->reads_times) {
        view.timeline.notes = NULL;
        carry->next.time = timeline_at_end(&view.timeline);
        carry->next.time_is_own = view.timeline.is_own;
    }
    return carry_choose_shown(carry, &(struct selected_chunk){selector, &view, selection, place->first_line},
                              selection, &place->context);
}

bool carry_take_reread(struct carry *carry, struct carry_position *from)
{
    bool is_due = carry->must_reread;
    carry->must_reread = false;
    *from = carry->next;
    return is_due;
}

void carry_keep_all(struct carry *carry, uint64_t selected)
{
    carry->keeps = KEEP_ALL;
    carry->context.keeps_hidden = false;
    carry->max_count = carry->query->max_count;
    carry->selected_count = selected;
    if (selected == 0)
        context_end_trailing(&carry->context);
    carry->is_done |= selected == carry->max_count || (selected && wants_only_one(carry));
}

void carry_allow(struct carry *carry, uint64_t more)
{
    assert(more <= carry->query->max_count - carry->selected_count);
    carry->max_count = carry->selected_count + more;
}

bool carry_describe_fault(const struct carry *carry, bool knows_lines, struct error *words)
{
    if (carry->gave_up_line)
        error_format(words,
                     "%s %ju: the pattern needs too much backtracking, so the search of this file stops here",
                     knows_lines ? "line" : "the line at byte",
                     (uintmax_t)(knows_lines ? carry->gave_up_line : carry->gave_up_offset));
    return carry->gave_up_line;
}

struct file_result carry_result(const struct carry *carry)
{
    bool counts = !carry->skipped_as_binary && carry->keeps > 0;
    return (struct file_result){.totals.selected = counts ? carry->selected_count + carry->joined_count : 0,
                                .binary_match = carry->binary_match,
                                .is_skipped = carry->skipped_as_binary};
}
