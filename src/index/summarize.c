#include "index/summarize.h"

#include "logs/records.h"

/* Counting records is slow, and a higher count would help only a search with a great deal of context. */
enum { MOST_COUNTED_RECORDS = 32 };

struct summarizer {
    struct report_scratch scratch;
    struct signature_maker maker;
    struct chunk_summary summary;
};

/* A lower bound. The first few lines are skipped, since whether they start records depends on lines before
 * the chunk. */
static uint64_t count_records(const struct chunk_view *view)
{
    const struct chunk *chunk = view->chunk;
    struct units units = view->units;
    uint64_t count = 0;
    size_t at = 0;
    units.records = true;
    units.has_only_rows = false;
    for (size_t line = 0; line < RECORD_LOOK_BACK_LINES && at < chunk->size; line++)
        at = line_after(chunk->text, at, chunk->size, chunk->terminator);
    while (count < MOST_COUNTED_RECORDS && at < chunk->size)
        count += (at = record_after(&units, at)) < chunk->size;
    return count;
}

/* Sets the block's range of times, and its flags. A line with no time of its own but a date in it causes a
 * warning from a range that has that date, so its block is given every time. */
static void summarize_times(const struct chunk_view *view, struct block *block)
{
    struct calendar calendar = {0};
    struct clock_notes notes = {0};
    struct timeline timeline = view->timeline;
    struct units units = view->units;
    bool has_stray_date = !timeline.clock->has_times;
    timeline.calendar = &calendar;
    timeline.notes = &notes;
    for (size_t at = 0, after; at < units.text.size && timeline.clock->has_times; at = after) {
        struct instant time = timeline_of_unit(&timeline, &units, at, &after);
        struct slice line = {units.text.bytes + at, after - at};
        if (timeline.is_own)
            block->flags |= BLOCK_HAS_TIME | (at == 0 ? BLOCK_OPENS_WITH_TIME : 0);
        else if (!has_stray_date && !line_is_indented_text(line))
            has_stray_date = log_clock_mentions(timeline.clock, &calendar, line, &ALL_TIME);
        if (instant_is_known(time)) {
            block->earliest = time.seconds < block->earliest ? time.seconds : block->earliest;
            block->latest =
                time.seconds + time.ambiguity > block->latest ? time.seconds + time.ambiguity : block->latest;
        }
    }
    if (notes.has_unreadable || notes.has_ambiguous_zone ||
        view->state->times.voted_until > view->chunk->offset)
        block->flags |= BLOCK_TEACHES_CLOCK;
    if (has_stray_date || block->flags & BLOCK_TEACHES_CLOCK) {
        block->earliest = INT64_MIN;
        block->latest = INT64_MAX;
    }
    block->flags |= calendar.has_lacked_a_year ? BLOCK_LACKS_YEARS : 0;
}

static struct report_receipt take(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file;
    struct summarizer *summarizer = (struct summarizer *)scratch;
    struct chunk_summary *summary = &summarizer->summary;
    const struct chunk_view *view = excerpt->chunk.view;
    const struct chunk *chunk = view->chunk;
    const struct simd *simd = excerpt->query->simd;
    summary->block = (struct block){chunk->offset,
                                    excerpt->chunk.first_line,
                                    excerpt->chunk.selection->selected.line_count,
                                    count_records(view),
                                    INT64_MAX,
                                    INT64_MIN,
                                    simd->is_utf8(chunk->text, chunk->size) ? 0 : BLOCK_IS_NOT_UTF8};
    summary->size = chunk->size;
    summary->next_line =
        excerpt->chunk.first_line + simd->count_byte(chunk->text, chunk->size, chunk->terminator);
    summary->ends_line = chunk->text[chunk->size - 1] == chunk->terminator;
    summary->header = view->state->columns.header;
    summarize_times(view, &summary->block);
    signature_make(&summary->signature, &summarizer->maker, simd, (struct slice){chunk->text, chunk->size});
    bytes_append(&page->bytes, summary, sizeof *summary);
    return (struct report_receipt){0};
}

static void merge(struct report_scratch *scratch)
{
    vec_free(&((struct summarizer *)scratch)->maker.visible);
}

struct report *report_for_index(const struct report_options *options)
{
    (void)options;
    static const struct report_kind kind = {sizeof(struct summarizer), take, merge};
    struct report *report = memory_zeroed(1, sizeof *report);
    *report = (struct report){
        &kind, {ASKS_LINE_NUMBERS | ASKS_ANY_TIMES | ASKS_COLUMNS, WAIVES_ORDER}, .always_runs = true};
    return report;
}
