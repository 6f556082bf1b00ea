#include "run/order/replay.h"

#include "base/limits.h"
#include "run/file_ending.h"

#define FLUSHED_BYTES (128 * KIB)

static void join_parts(struct replayer *replayer)
{
    struct selector *selector = replayer->searcher->selector;
    uint8_t terminator = replayer->chunk.terminator = selector_query(selector)->ending.terminator;
    replayer->view = (struct chunk_view){&replayer->chunk,
                                         {.terminator = terminator, .is_one = true},
                                         {.calendar = selector_calendar(selector)},
                                         .state = &replayer->state};
    replayer->context.groups = (span_vec){&replayer->whole, 1, 1};
    replayer->excerpt = excerpt_of(&(struct selected_chunk){selector, &replayer->view, &replayer->selection},
                                   &replayer->context);
}

static struct excerpt *excerpt_of_unit(struct replayer *replayer, const struct held_unit *unit,
                                       const uint8_t *text, bool follows_on)
{
    if (!replayer->view.chunk)
        join_parts(replayer);
    replayer->chunk.text = replayer->view.units.text.bytes = text;
    replayer->chunk.size = replayer->view.units.text.size = replayer->whole.end = unit->size;
    replayer->chunk.offset = unit->offset;
    replayer->view.timeline.inherited = unit->state.time;
    replayer->state.columns.header = unit->state.header;
    replayer->context.trail = (struct group_trail){follows_on, unit->line_number};
    replayer->excerpt.chunk.first_line = unit->line_number;
    selector_take_whole(replayer->searcher->selector, &replayer->chunk, unit->selected, &replayer->selection);
    backlog_restore_matches(unit, text, &replayer->selection.selected);
    excerpt_restart(&replayer->excerpt);
    return &replayer->excerpt;
}

static void show(struct replayer *replayer, const struct backlog *backlog, const struct held_unit *unit,
                 const uint8_t *text, struct replay_progress *progress)
{
    const struct report *report = replayer->search->options->report;
    struct excerpt *excerpt =
        excerpt_of_unit(replayer, unit, text, replayer->previous == backlog && !unit->opens_group);
    struct page *page = &replayer->page;
    size_t start = page->bytes.count;
    if (report->kind->begin_file && progress->totals.bytes_printed == 0)
        report->kind->begin_file(report, &backlog->file, page);
    struct report_file file = backlog->file;
    file.label = bytes_slice(&replayer->label);
    struct report_receipt receipt = report->kind->take(replayer->searcher->part, &file, excerpt, page);
    progress->totals.bytes_printed += page->bytes.count - start;
    progress->totals.matches += receipt.matches;
    progress->hid_invalid |= receipt.hid_invalid;
    if (receipt.new_fields)
        field_survey_note_shown(replayer->search->survey, receipt.new_fields);
    if (receipt.is_full)
        replayer->search->status->cancelled = replayer->is_full = true;
}

bool replay_unit(struct replayer *replayer, struct backlog *backlog, struct replay_progress *progress)
{
    const struct query *query = &replayer->search->options->query;
    struct held_unit unit;
    const uint8_t *text = backlog_peek(backlog, 0, &unit);
    if (!text)
        return false;
    backlog_pop(backlog, &unit);
    bool wants_more = progress->shown < query->max_count;
    unit.selected &= wants_more;
    /* Lines that are out of scope were not held, but count as context. */
    uint64_t passed = !query->context.wanted || !held_unit_is_counted_by_number(&unit, query)
                          ? 1
                          : unit.line_number - progress->line_number;
    progress->line_number = unit.line_number;
    /* Context is dropped if its selected unit has been. */
    bool is_shown =
        wants_more ? unit.selected || progress->shown || backlog->selected : progress->owed >= passed;
    progress->shown += unit.selected;
    if (unit.selected && !query->records && query_crosses_lines(query))
        progress->joined += query->simd->count_byte(text, unit.size - 1, query->ending.terminator);
    progress->owed = unit.selected             ? query->context.after
                     : progress->owed > passed ? progress->owed - passed
                                               : 0;
    if (is_shown && replayer->searcher->part)
        show(replayer, backlog, &unit, text, progress);
    replayer->previous = is_shown ? backlog : NULL;
    return replayer->page.bytes.count < FLUSHED_BYTES || replayer_flush(replayer);
}

void replay_end(struct replayer *replayer, const struct backlog *backlog,
                const struct replay_progress *progress)
{
    struct file_result result = backlog->result;
    totals_add(&result.totals, &progress->totals);
    result.totals.selected = progress->shown + progress->joined + result.binary_match;
    replayer_flush(replayer);
    if (backlog->fault) {
        ordered_output_say(replayer->output, (const char *)backlog->file.name.bytes, backlog->fault->message);
        replayer->search->status->troubled = true;
    }
    file_ending_give(replayer->search, replayer->output, &backlog->file, &result, progress->hid_invalid);
    totals_add(&replayer->searcher->totals, &result.totals);
    replayer->previous = NULL;
}

bool replayer_flush(struct replayer *replayer)
{
    if (!page_is_empty(&replayer->page))
        ordered_output_put(replayer->output, &replayer->page);
    return !replayer->is_full && !replayer->output->abandoned && !replayer->search->sink->failure;
}

void replayer_free(struct replayer *replayer)
{
    page_free(&replayer->page);
    vec_free(&replayer->label);
    selection_free(&replayer->selection);
}
