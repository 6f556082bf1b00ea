/* The reports of -l and -L: the names of the files that have a selected line, or that have none. */
#include "report/reports.h"

struct names_report {
    struct report report;
    const struct line_style *style;
    bool names_selected;
};

static void end_file(const struct report *base, const struct report_file *file,
                     const struct file_result *result, struct page *page)
{
    const struct names_report *report = (const struct names_report *)base;
    if ((result->totals.selected > 0) == report->names_selected)
        print_file_name(&(struct printer){.style = report->style, .page = page, .name = file->name});
}

static struct report *report_names(const struct report_options *options, bool names_selected)
{
    static const struct report_kind kind = {.end_file = end_file};
    struct names_report *report = memory_zeroed(1, sizeof *report);
    report->report = (struct report){
        .kind = &kind,
        .needs = {0, WAIVES_THE_UNSELECTED | WAIVES_POSITIONS | WAIVES_JOINS},
        .demand = DEMAND_FIRST_IN_EACH_FILE,
        .always_runs = !names_selected,
        .abandons_input = true,
    };
    report->style = options->style;
    report->names_selected = names_selected;
    return &report->report;
}

struct report *report_names_with(const struct report_options *options)
{
    return report_names(options, true);
}

struct report *report_names_without(const struct report_options *options)
{
    return report_names(options, false);
}
