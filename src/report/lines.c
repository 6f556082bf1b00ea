/* The report that prints lines, or with -o matches, as GNU grep does; or the rows of --fields. */
#include "report/lines.h"

#include "output/joined_lines.h"
#include "regex/symbol.h"
#include "report/reports.h"

void lines_merge(struct report_scratch *base)
{
    struct lines_scratch *scratch = (struct lines_scratch *)base;
    shown_line_free(&scratch->shown);
    pretty_free(&scratch->pretty);
    row_maker_free(&scratch->rows);
    table_writer_free(&scratch->writer);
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

static void write_rows(struct lines_scratch *scratch, struct excerpt *excerpt, struct shown_run *run)
{
    for (struct shown_unit unit; row_maker_next(&scratch->rows, excerpt, run, &unit);) {
        struct table_row row = {0};
        if (scratch->writer.format == FORMAT_JSON)
            row.types = row_types_of(&scratch->rows);
        row.group = row_make(&scratch->rows);
        table_write_row(&scratch->writer, &row, scratch->printer.page);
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

void lines_start(struct lines_scratch *scratch, const struct report_file *file, const struct excerpt *excerpt,
                 struct page *page)
{
    const struct lines_report *report = (const struct lines_report *)scratch->scratch.report;
    const struct report_options *options = report->options;
    const struct line_style *style = options->style;
    scratch->printer = report_printer(style, file, page);
    scratch->printer.shown = &scratch->shown;
    scratch->printer.pretty = &scratch->pretty;
    if (style->headings && scratch->printer.name.size)
        print_heading(&scratch->printer);
    if (options->rows)
        row_maker_start(&scratch->rows, options->rows, excerpt);
    scratch->writer.columns = &report->columns;
    scratch->writer.format = options->table.format;
    scratch->writer.style = style;
    scratch->copies =
        printer_is_plain(&scratch->printer) && (!style->only_matching || excerpt_has_plain_matches(excerpt));
}

void lines_print_run(struct lines_scratch *scratch, struct excerpt *excerpt, struct shown_run *run)
{
    const struct line_style *style = scratch->printer.style;
    if (scratch->writer.format != FORMAT_PLAIN)
        write_rows(scratch, excerpt, run);
    else if (((const struct lines_report *)scratch->scratch.report)->prints_rows)
        print_rows(&scratch->printer, &scratch->rows, excerpt, run);
    else if (!scratch->copies || has_line_to_hide(style, run))
        print_lines(&scratch->printer, excerpt, run);
    else if (style->only_matching && (run->selected || !style->passes_through))
        copy_matches(excerpt, run, style->terminator, scratch->printer.page);
    else
        copy_lines(run, style->terminator, scratch->printer.page);
}

struct report_receipt lines_receipt(struct lines_scratch *scratch)
{
    return (struct report_receipt){.new_fields = row_maker_new_fields(&scratch->rows),
                                   .hid_invalid = scratch->printer.hid_invalid};
}

__attribute__((flatten)) static struct report_receipt
take(struct report_scratch *base, const struct report_file *file, struct excerpt *excerpt, struct page *page)
{
    const struct lines_report *report = (const struct lines_report *)base->report;
    struct lines_scratch *scratch = (struct lines_scratch *)base;
    lines_start(scratch, file, excerpt, page);
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        if (run.opening == RUN_OPENS_FIRST_GROUP)
            page_mark(page, MARK_GROUP, bytes_slice(&report->separator));
        else if (run.opening == RUN_OPENS_LATER_GROUP)
            bytes_append(&page->bytes, report->separator.items, report->separator.count);
        lines_print_run(scratch, excerpt, &run);
    }
    return lines_receipt(scratch);
}

bool lines_begin(struct report *base, struct page *page, struct error *error)
{
    const struct lines_report *report = (const struct lines_report *)base;
    struct table_writer writer = {&report->columns, report->options->table.format, report->options->style};
    if (!table_check_format(writer.columns, writer.format, error))
        return false;
    table_write_header(&writer, page);
    table_writer_free(&writer);
    return true;
}

/* Clears the last heading, so that a file with the same name as the one before gets its own. */
static void begin_file(const struct report *report, const struct report_file *file, struct page *page)
{
    if (((const struct lines_report *)report)->options->style->headings && file->shows_name)
        page_mark(page, MARK_HEADING, slice_of(""));
}

/* GNU grep counts the group that a binary file did not print, so a separator comes before the next. */
static void end_file(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    (void)file;
    if (result->binary_match && ((const struct lines_report *)report)->options->has_context)
        page_mark(page, MARK_GROUP, slice_of(""));
}

static void close_report(struct report *report)
{
    vec_free(&((struct lines_report *)report)->separator);
}

struct lines_report *lines_report_new(size_t size, const struct report_kind *kind,
                                      const struct report_options *options)
{
    const struct line_style *style = options->style;
    bool prints_rows = options->rows && options->rows->columns.count;
    struct needs needs = report_needs_for_text(style);
    if ((style->coloured || style->max_columns) && !prints_rows)
        needs.asks |= ASKS_SPANS;
    if (style->columns && !prints_rows)
        needs.asks |= ASKS_SPANS | ASKS_EMPTY_MATCHES;
    if (!style->repeats_lines && !prints_rows)
        needs.waives |= WAIVES_JOINS;
    if (style->columns || style->passes_through)
        needs.waives &= ~(unsigned)WAIVES_WHOLE_LINES;
    if (style->line_numbers)
        needs = needs_combine(needs, (struct needs){ASKS_LINE_NUMBERS, WAIVES_EVERYTHING & ~WAIVES_START});
    struct lines_report *report = memory_zeroed(1, size);
    *report = (struct lines_report){{kind, needs, .prints_lines = true, .always_runs = style->passes_through},
                                    options,
                                    prints_rows,
                                    {.fields = options->rows}};
    return report;
}

struct report *report_lines(const struct report_options *options)
{
    static const struct report_kind kind = {
        sizeof(struct lines_scratch), take, lines_merge, begin_file, end_file, .begin = lines_begin,
        .close = close_report};
    if (options->table.sort_by.count || options->table.has_top)
        return report_sorted_lines(options);
    struct lines_report *report = lines_report_new(sizeof *report, &kind, options);
    if (options->has_context && options->group_separator)
        print_separator(&report->separator, options->style, options->group_separator);
    return &report->report;
}
