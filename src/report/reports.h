/* The makers of the reports. Each report is the caller's to free, with report_free. */
#pragma once

#include "logs/templates/templates.h"
#include "report/report.h"

typedef struct report *report_maker(const struct report_options *options);

report_maker report_lines, report_sorted_lines;
report_maker report_count, report_match_count;
report_maker report_names_with, report_names_without;
report_maker report_json;
report_maker report_tally;
report_maker report_histogram, report_histogram_of_groups;
report_maker report_summary, report_distinct;
report_maker report_templates;

/* For --unlike. It prints nothing, and leaves the templates in `learnt`, indexed. */
struct report *report_learning(const struct report_options *options, struct templates *learnt);

struct related_values {
    struct intern all;
    bool are_too_many;
};

/* For --related. It prints nothing, and adds to `values` those of the rows' `measure`. */
struct report *report_related_values(const struct row_format *rows, struct related_values *values);

/* These print nothing. The first ends the search at the first selected line. The second, for output to
 * /dev/null, ends each file there. */
report_maker report_quiet, report_discarded;
