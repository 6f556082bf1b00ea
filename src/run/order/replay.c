#include "run/order/replay.h"

#include "base/limits.h"
#include "run/cursor/file_ending.h"

#define FLUSHED_BYTES (128 * KIB)

static struct excerpt *excerpt_of_unit(struct replayer *replayer, const struct held_unit *unit,
                                       const uint8_t *text, bool follows_on)
{
    struct selector *selector = replayer->searcher->selector;
    struct held_chunk *held = &replayer->held;
    if (!held->view.chunk) {
        held_chunk_init(held, selector);
        replayer->context.groups = (span_vec){&replayer->whole, 1, 1};
        replayer->excerpt =
            excerpt_of(&(struct selected_chunk){selector, &held->view, &held->selection}, &replayer->context);
    }
    held_chunk_load(held, selector, unit, text);
    replayer->whole.end = unit->size;
    replayer->context.trail = (struct group_trail){follows_on, unit->line_number};
    replayer->excerpt.chunk.first_line = unit->line_number;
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
    struct report_receipt receipt =
        report->kind->take(replayer->searcher->report_scratch, &file, excerpt, page);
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
    progress->totals.selected += unit.selected;
    /* The lines that matches join count one by one. */
    if (unit.selected && query_crosses_lines(query) && !query->records)
        progress->totals.selected += query->simd->count_byte(text, unit.size - 1, query->ending.terminator);
    if (replayer->searcher->report_scratch)
        show(replayer, backlog, &unit, text, progress);
    replayer->previous = backlog;
    return replayer->page.bytes.count < FLUSHED_BYTES || replayer_flush(replayer);
}

void replay_end(struct replayer *replayer, const struct backlog *backlog,
                const struct replay_progress *progress)
{
    struct file_result result = backlog->result;
    result.totals.selected = result.binary_match;
    result.hid_invalid = progress->hid_invalid;
    totals_add(&result.totals, &progress->totals);
    replayer_flush(replayer);
    if (backlog->fault) {
        ordered_output_say(replayer->output, (const char *)backlog->file.name.bytes, backlog->fault->message);
        replayer->search->status->troubled = true;
    }
    file_ending_give(replayer->search, replayer->output, &backlog->file, &result);
    totals_add(&replayer->searcher->totals, &result.totals);
    replayer->previous = replayer->previous == backlog ? NULL : replayer->previous;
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
    held_chunk_free(&replayer->held);
}
