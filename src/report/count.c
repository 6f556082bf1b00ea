/* The report of -c: how many units are selected in each file. */
#include "report/reports.h"

struct count_report {
    struct report report;
    const struct line_style *style;
};

static void end_file(const struct report *report, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    struct printer printer = report_printer(((const struct count_report *)report)->style, file, page);
    print_count(&printer, result->totals.selected);
}

struct report *report_count(const struct report_options *options)
{
    static const struct report_kind kind = {.end_file = end_file};
    struct count_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct count_report){{&kind, {0, WAIVES_THE_UNSELECTED | WAIVES_POSITIONS | WAIVES_JOINS}},
                                    options->style};
    return &report->report;
}
