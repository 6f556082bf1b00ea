/* The report of --tally: each distinct text, and how often it was selected. */
#include "report/counting.h"
#include "report/reports.h"

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    struct counting_report *report = (struct counting_report *)base;
    if (!counting_conclude(report, error))
        return false;
    counts_print(&report->whole, report->style, page);
    return true;
}

struct report *report_tally(const struct report_options *options)
{
    struct counting_report *report = counting_report_new(sizeof *report, options, "--tally");
    report->kind.finish = finish;
    return &report->report;
}
