#include "run/format.h"

#include "base/limits.h"
#include "output/histogram.h"
#include "output/json.h"
#include "regex/symbol.h"

struct formatter {
    struct chunk_job *job;
    struct searcher *searcher;
    const struct search *search;
    const struct search_options *options;
    struct printer printer;
    bool is_plain;
    size_t stride;
    size_t next_milestone;
    size_t next_match; /* among those that the chunk's search found */

    /* The text being formatted: the chunk's, or its prelude's. */
    const uint8_t *text;
    uint64_t offset;
    size_t counted; /* the offset of line `line_number` */
    uint64_t line_number;
};

/* Under -v it is the context that has matches, and nobody has looked for their bounds yet. */
static void find_matches(struct formatter *formatter, struct line *line)
{
    const struct search_options *options = formatter->options;
    const span_vec *spans = &formatter->job->selection.selected.spans;
    if (options->query.inverted) {
        spans = selector_main_matches(formatter->searcher->selector, line->text,
                                      (struct span){line->start, line->after});
        formatter->next_match = 0;
    }
    size_t at = formatter->next_match;
    while (at < spans->count && spans->items[at].start < line->start)
        at += formatter->stride;
    line->matches = at < spans->count ? spans->items + at : NULL;
    for (; at < spans->count && spans->items[at].start <= line->end; at += formatter->stride)
        line->match_count++;
    formatter->next_match = at;
    const span_vec *extras = selector_other_matches(formatter->searcher->selector, line->text,
                                                    (struct span){line->start, line->after});
    line->extras = extras->items;
    line->extra_count = extras->count;
}

static void tally_line(struct formatter *formatter, const struct line *line)
{
    const struct line_style *style = &formatter->options->style;
    struct searcher *searcher = formatter->searcher;
    const struct shown_line *shown = &searcher->shown;
    shown_line_make(&searcher->shown, line, style->replacement);
    if (!style->only_matching)
        tally_add(&searcher->tally, shown->text, 1);
    for (size_t i = 0; style->only_matching && i < shown->highlights.count; i++) {
        struct highlight match = shown->highlights.items[i];
        if (match.found.start < match.found.end)
            tally_add(&searcher->tally,
                      (struct slice){shown->text.bytes + match.span.start, match.span.end - match.span.start},
                      1);
    }
}

static void count_lines_to(struct formatter *formatter, size_t offset)
{
    const struct chunk_job *job = formatter->job;
    for (; formatter->text == job->piece.chunk.text &&
           formatter->next_milestone < job->selection.milestones.count &&
           job->selection.milestones.items[formatter->next_milestone].offset <= offset;
         formatter->next_milestone++) {
        formatter->counted = job->selection.milestones.items[formatter->next_milestone].offset;
        formatter->line_number =
            job->first_line + job->selection.milestones.items[formatter->next_milestone].lines;
    }
    if (formatter->search->plan.numbers_lines && offset > formatter->counted)
        formatter->line_number += formatter->options->query.simd->count_byte(
            formatter->text + formatter->counted, offset - formatter->counted,
            formatter->search->ending.terminator);
    formatter->counted = offset;
}

static void copy_lines(struct formatter *formatter, struct span run)
{
    struct page *page = formatter->printer.page;
    uint8_t terminator = formatter->search->ending.terminator;
    for (size_t at = run.start, size; at < run.end; at += size) {
        size = size_min(run.end - at, PAGE_SPILL_BYTES);
        vec_reserve(&page->bytes, size + TEXT_PADDING);
        copy_padded(page->bytes.items + page->bytes.count, formatter->text + at, size);
        page->bytes.count += size;
        page_spill_if_full(page);
    }
    if (formatter->text[run.end - 1] != terminator)
        vec_push(&page->bytes, terminator);
}

/* With nothing before each match, there is no need to find its line. */
static void copy_matches(struct formatter *formatter, struct span run)
{
    const span_vec *spans = &formatter->job->selection.selected.spans;
    for (; formatter->next_match < spans->count && spans->items[formatter->next_match].start < run.end;
         formatter->next_match++) {
        struct span match = spans->items[formatter->next_match];
        struct slice text = {formatter->text + match.start, match.end - match.start};
        if (match.start < run.start)
            continue;
        if (formatter->options->report == REPORT_TALLY) {
            tally_add(&formatter->searcher->tally, text, 1);
        } else {
            byte_vec *out = &formatter->printer.page->bytes;
            vec_reserve(out, text.size + TEXT_PADDING);
            copy_padded(out->items + out->count, text.bytes, text.size);
            out->count += text.size;
            out->items[out->count++] = formatter->search->ending.terminator;
            page_spill_if_full(formatter->printer.page);
        }
    }
}

static void format_lines(struct formatter *formatter, struct span run, bool selected)
{
    const struct search_options *options = formatter->options;
    struct line_ending ending = formatter->search->ending;
    const uint8_t *text = formatter->text;
    if (run.start == run.end)
        return;
    if (formatter->is_plain && (!options->style.hides_invalid ||
                                utf8_is_valid((struct slice){text + run.start, run.end - run.start}))) {
        if (!options->style.only_matching)
            copy_lines(formatter, run);
        else if (selected)
            copy_matches(formatter, run);
        return;
    }
    count_lines_to(formatter, run.start);
    while (run.start < run.end) {
        struct line line = {
            .text = text, .start = run.start, .selected = selected, .stride = formatter->stride};
        line.after = run.start = line_after(text, line.start, run.end, ending.terminator);
        line.end = line_content_end(text, line.start, line.after, ending);
        line.number = formatter->line_number++;
        line.offset = formatter->offset + line.start;
        if (options->detail >= MATCH_SPANS && selected != options->query.inverted)
            find_matches(formatter, &line);
        if (options->report == REPORT_TALLY)
            tally_line(formatter, &line);
        else if (options->report == REPORT_JSON)
            formatter->job->match_count += json_line(&formatter->printer, &line);
        else
            print_line(&formatter->printer, &line);
    }
    formatter->counted = run.end;
}

/* A separator goes before a group of context, unless that follows straight on from the last. */
static void open_group(struct formatter *formatter, size_t start)
{
    struct chunk_job *job = formatter->job;
    const struct search_options *options = formatter->options;
    count_lines_to(formatter, start);
    if (options->report == REPORT_LINES && options->group_separator) {
        if (!job->context.trail.has_group)
            page_mark_group(&job->page);
        else if (formatter->line_number != job->context.trail.adjacent_line)
            print_separator(&job->page.bytes, &options->style, options->group_separator);
    }
    job->context.trail.has_group = true;
}

static void close_group(struct formatter *formatter, size_t end)
{
    if (formatter->counted < end) {
        count_lines_to(formatter, end - 1);
        formatter->line_number++;
        formatter->counted = end;
    }
    formatter->job->context.trail.adjacent_line = formatter->line_number;
}

static void format_prelude(struct formatter *formatter)
{
    const struct past *prelude = &formatter->job->context.prelude;
    formatter->text = prelude->text.items;
    for (size_t i = prelude->first_unit, at = prelude->first_byte; i < prelude->units.count; i++) {
        struct past_unit unit = prelude->units.items[i];
        struct span run = {at, at + unit.size};
        at = run.end;
        if (unit.hidden)
            continue;
        formatter->offset = unit.offset - run.start;
        formatter->counted = run.start;
        formatter->line_number = unit.line_number;
        open_group(formatter, run.start);
        format_lines(formatter, run, false);
        close_group(formatter, run.end);
    }
}

static void format_groups(struct formatter *formatter)
{
    const span_vec *shown = &formatter->job->context.groups;
    const span_vec *selected = &formatter->job->selection.selected.lines;
    for (size_t i = 0, next = 0; i < shown->count; i++) {
        struct span group = shown->items[i];
        open_group(formatter, group.start);
        for (; next < selected->count && selected->items[next].start < group.end; next++) {
            format_lines(formatter, (struct span){group.start, selected->items[next].start}, false);
            format_lines(formatter, selected->items[next], true);
            group.start = selected->items[next].end;
        }
        format_lines(formatter, group, false);
        close_group(formatter, group.end);
    }
}

static void count_by_time(struct chunk_job *job, struct searcher *searcher)
{
    struct units units = selector_view(searcher->selector, &job->piece.chunk, &job->times).units;
    struct timeline timeline = selector_view(searcher->selector, &job->piece.chunk, &job->times).timeline;
    for (size_t i = 0; i < job->selection.selected.lines.count; i++) {
        for (size_t at = job->selection.selected.lines.items[i].start;
             at < job->selection.selected.lines.items[i].end; at = unit_after(&units, at)) {
            instant time =
                timeline_at(&timeline, at,
                            line_after(job->piece.chunk.text, at, job->piece.chunk.size, units.terminator));
            if (time != NO_TIME)
                histogram_add(&searcher->tally, job->file->search->options->histogram_span,
                              calendar_wall_clock(selector_calendar(searcher->selector), time), 1);
        }
    }
}

static void format_text(struct chunk_job *job, struct searcher *searcher)
{
    const struct search *search = job->file->search;
    const struct search_options *options = search->options;
    struct formatter formatter = {
        job, searcher, search, options, file_printer(job->file, &job->page, searcher), .stride = 1};
    if (options->style.only_matching &&
        (options->query.inverted || options->query.filters.count > 1 || options->style.replacement))
        formatter.is_plain = false;
    else if (options->report == REPORT_TALLY)
        formatter.is_plain = options->style.only_matching;
    else
        formatter.is_plain = options->report == REPORT_LINES && printer_is_plain(&formatter.printer);
    if (options->detail == MATCH_GROUPS) {
        formatter.stride = options->query.filters.items[0]->group_count;
        formatter.stride++;
    }
    format_prelude(&formatter);
    formatter.text = job->piece.chunk.text;
    formatter.offset = job->piece.chunk.offset;
    formatter.counted = 0;
    formatter.line_number = job->first_line;
    if (options->query.context.wanted)
        format_groups(&formatter);
    for (size_t i = 0; !options->query.context.wanted && i < job->selection.selected.lines.count; i++)
        format_lines(&formatter, job->selection.selected.lines.items[i], true);
    job->hid_invalid = formatter.printer.hid_invalid;
}

void format_chunk(struct chunk_job *job, struct searcher *searcher)
{
    struct search *search = job->file->search;
    size_t tally_bytes = searcher->tally.texts.key_bytes;
    if (search->options->report == REPORT_HISTOGRAM)
        count_by_time(job, searcher);
    else
        format_text(job, searcher);
    size_t added = searcher->tally.texts.key_bytes - tally_bytes;
    if (added && atomic_fetch_add(&search->tally_bytes, added) + added > LIMIT_TALLY_BYTES)
        search->cancelled = true;
}

void emit_page(struct chunk_job *job)
{
    struct file_search *file = job->file;
    if (!job->selection.must_reread)
        file->damaged |= !piece_is_intact(&job->piece, !page_is_empty(&job->page));
    if (file->damaged || page_is_empty(&job->page))
        return;
    if (file->search->options->report == REPORT_JSON && file->totals.bytes_printed == 0) {
        struct page opening = {0};
        struct printer printer = file_printer(file, &opening, NULL);
        json_begin(&printer);
        file->totals.bytes_printed += opening.bytes.count;
        ordered_output_put(file->output, &opening);
        page_free(&opening);
    }
    file->totals.bytes_printed += job->page.bytes.count;
    ordered_output_put(file->output, &job->page);
}
