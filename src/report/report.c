#include "report/report.h"

void report_free(struct report *report)
{
    if (report && report->kind->close)
        report->kind->close(report);
    free(report);
}

struct printer report_printer(const struct line_style *style, const struct report_file *file,
                              struct page *page)
{
    return (struct printer){.style = style,
                            .page = page,
                            .name = file->shows_name ? file->name : slice_of(""),
                            .number_width = file->number_width};
}

struct needs report_needs_for_text(const struct line_style *style)
{
    return (struct needs){(style->only_matching ? ASKS_SPANS : 0) | (style->replacement ? ASKS_GROUPS : 0),
                          WAIVES_THE_UNSELECTED | (style->only_matching ? WAIVES_WHOLE_LINES : 0)};
}
