/* The reports that print nothing, and leave the answer to the exit status. */
#include "report/reports.h"

static struct report *report_silent(enum report_demand demand)
{
    static const struct report_kind kind = {0};
    struct report *report = memory_zeroed(1, sizeof *report);
    *report = (struct report){&kind, {0, WAIVES_THE_UNSELECTED | WAIVES_POSITIONS | WAIVES_JOINS}, demand};
    return report;
}

struct report *report_quiet(const struct report_options *options)
{
    (void)options;
    return report_silent(DEMAND_FIRST_OF_ALL);
}

struct report *report_discarded(const struct report_options *options)
{
    (void)options;
    return report_silent(DEMAND_FIRST_IN_EACH_FILE);
}
