/* The report that prints lines, or with -o matches, as GNU grep does; or the rows of --fields. */
#include "output/joined_lines.h"
#include "regex/symbol.h"
#include "report/reports.h"

struct lines_report {
    struct report report;
    const struct line_style *style;
    const struct row_format *rows; /* or NULL */
    bool has_context;
    byte_vec separator; /* the whole line between groups of context; empty for none */
};

struct lines_part {
    struct report_part part;
    struct shown_line shown;
    struct row_maker rows;
};

static void merge(struct report_part *part)
{
    shown_line_free(&((struct lines_part *)part)->shown);
    row_maker_free(&((struct lines_part *)part)->rows);
}

static void copy_lines(const struct shown_run *run, uint8_t terminator, struct page *page)
{
    for (size_t at = run->lines.start, size; at < run->lines.end; at += size) {
        size = size_min(run->lines.end - at, PAGE_SPILL_BYTES);
        vec_reserve(&page->bytes, size + TEXT_PADDING);
        copy_padded(page->bytes.items + page->bytes.count, run->text + at, size);
        page->bytes.count += size;
        page_spill_if_full(page);
    }
    if (run->text[run->lines.end - 1] != terminator)
        vec_push(&page->bytes, terminator);
}

static void copy_matches(struct excerpt *excerpt, const struct shown_run *run, uint8_t terminator,
                         struct page *page)
{
    byte_vec *out = &page->bytes;
    for (struct slice match; excerpt_next_match(excerpt, run, &match);) {
        vec_reserve(out, match.size + TEXT_PADDING);
        copy_padded(out->items + out->count, match.bytes, match.size);
        out->count += match.size;
        out->items[out->count++] = terminator;
        page_spill_if_full(page);
    }
}

static void print_rows(struct printer *printer, struct row_maker *rows, struct excerpt *excerpt,
                       struct shown_run *run)
{
    for (struct shown_unit unit; row_maker_next(rows, excerpt, run, &unit);) {
        struct slice row = row_make(rows);
        print_line(printer, &(struct line){row.bytes, 0, row.size, row.size, unit.line_number, unit.offset,
                                           run->selected});
    }
}

static void print_lines(struct printer *printer, struct excerpt *excerpt, struct shown_run *run)
{
    for (struct line line; excerpt_next_line(excerpt, run, &line);) {
        if (line.is_joined)
            print_joined_lines(printer, &line, excerpt->query->ending);
        else
            print_line(printer, &line);
    }
}

static bool has_line_to_hide(const struct line_style *style, const struct shown_run *run)
{
    return style->hides_invalid &&
           !utf8_is_valid((struct slice){run->text + run->lines.start, run->lines.end - run->lines.start});
}

static struct report_receipt take(struct report_part *part, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    const struct lines_report *report = (const struct lines_report *)part->report;
    const struct line_style *style = report->style;
    struct printer printer = report_printer(style, file, page);
    printer.shown = &((struct lines_part *)part)->shown;
    if (style->headings && printer.name.size)
        print_heading(&printer);
    struct row_maker *rows = &((struct lines_part *)part)->rows;
    if (report->rows)
        row_maker_start(rows, report->rows, excerpt);
    /* With nothing to add to the text, whole runs are copied, and their lines are never found. */
    bool copies = printer_is_plain(&printer) && (!style->only_matching || excerpt_has_plain_matches(excerpt));
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        if (run.opening == RUN_OPENS_FIRST_GROUP)
            page_mark(page, MARK_GROUP, bytes_slice(&report->separator));
        else if (run.opening == RUN_OPENS_LATER_GROUP)
            bytes_append(&page->bytes, report->separator.items, report->separator.count);
        if (report->rows)
            print_rows(&printer, rows, excerpt, &run);
        else if (!copies || has_line_to_hide(style, &run))
            print_lines(&printer, excerpt, &run);
        else if (style->only_matching && (run.selected || !style->passes_through))
            copy_matches(excerpt, &run, style->terminator, page);
        else
            copy_lines(&run, style->terminator, page);
    }
    return (struct report_receipt){.new_fields = row_maker_new_fields(rows),
                                   .hid_invalid = printer.hid_invalid};
}

/* The file before may have had the same name. */
static void begin_file(const struct report *report, const struct report_file *file, struct page *page)
{
    if (((const struct lines_report *)report)->style->headings && file->shows_name)
        page_mark(page, MARK_HEADING, slice_of(""));
}

/* GNU grep counts the group that a binary file did not print, so a separator comes before the next. */
static void end_file(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    (void)file;
    if (result->binary_match && ((const struct lines_report *)report)->has_context)
        page_mark(page, MARK_GROUP, slice_of(""));
}

static void close_report(struct report *report)
{
    vec_free(&((struct lines_report *)report)->separator);
}

struct report *report_lines(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct lines_part), take, merge, begin_file, end_file,
                                            .close = close_report};
    const struct line_style *style = options->style;
    struct needs needs = report_needs_for_text(style);
    if ((style->coloured || style->max_columns) && !options->rows)
        needs.asks |= ASKS_SPANS;
    if (style->columns && !options->rows)
        needs.asks |= ASKS_SPANS | ASKS_EMPTY_MATCHES;
    if (!style->repeats_lines && !options->rows)
        needs.waives |= WAIVES_JOINS;
    if (style->columns || style->passes_through)
        needs.waives &= ~(unsigned)WAIVES_WHOLE_LINES;
    if (style->line_numbers)
        needs = needs_combine(needs, (struct needs){ASKS_LINE_NUMBERS, WAIVES_EVERYTHING & ~WAIVES_START});
    struct lines_report *report = memory_zeroed(1, sizeof *report);
    *report =
        (struct lines_report){{&kind, needs, .prints_lines = true, .always_runs = style->passes_through},
                              style,
                              options->rows,
                              options->has_context};
    if (options->has_context && options->group_separator)
        print_separator(&report->separator, style, options->group_separator);
    return &report->report;
}
