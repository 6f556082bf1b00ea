#include "report/report.h"

void report_free(struct report *report)
{
    if (report && report->kind->close)
        report->kind->close(report);
    free(report);
}

struct report_scratch *report_scratch_new(struct report *report)
{
    if (!report->kind->take)
        return NULL;
    struct report_scratch *scratch = memory_zeroed(1, report->kind->scratch_size);
    scratch->report = report;
    return scratch;
}

void report_scratch_merge(struct report_scratch *scratch)
{
    if (scratch)
        scratch->report->kind->merge(scratch);
    free(scratch);
}

struct printer report_printer(const struct line_style *style, const struct report_file *file,
                              struct page *page)
{
    struct printer printer = {.style = style,
                              .page = page,
                              .label = file->label,
                              .file = file->name,
                              .name = file->shows_name ? file->name : slice_of("")};
    /* -T leaves room for the largest number that the file could have. */
    if (style->initial_tab)
        printer.number_width =
            number_width(file->size == SIZE_UNKNOWN ? INT64_MAX : file->size + style->line_numbers);
    return printer;
}

void report_warn_of_no_values(const char *option, const struct row_format *rows, const struct totals *totals,
                              struct page *page)
{
    struct slice name = rows->fields.paths.names[rows->measure];
    if (totals->selected && !totals->has_told_of_fields)
        page_message(
            page,
            "warning: %s: no selected line has a value of %.*s; --explain '' FILE lists a file's fields",
            option, (int)name.size, name.bytes);
}

struct needs report_needs_for_text(const struct line_style *style)
{
    return (struct needs){(style->only_matching ? ASKS_SPANS : 0) | (style->replacement ? ASKS_GROUPS : 0),
                          WAIVES_THE_UNSELECTED | (style->only_matching ? WAIVES_WHOLE_LINES : 0)};
}
