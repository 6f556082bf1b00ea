/* What the reports of --tally and --templates share: counting each distinct line, or with -o match, or with
 * --fields row. */
#pragma once

#include "report/report.h"
#include "report/tally_table.h"

#include <pthread.h>

/* The first member of such a report. */
struct counting_report {
    struct report report;
    struct report_kind kind;
    const char *option; /* for messages */
    const struct line_style *style;
    const struct row_format *rows;
    bool masks; /* texts are counted as template_mask leaves them */

    pthread_mutex_t lock; /* over the rest */
    struct tally_table whole;
    bool is_full;
};

/* A report of `size` bytes. The caller sets `kind.finish`. */
struct counting_report *counting_report_new(size_t size, const struct report_options *options,
                                            const char *option);

/* For `finish`: sorts the whole. False, with the error, if it has passed its limit. */
bool counting_conclude(struct counting_report *report, struct error *error);

/* A sorted table, as COUNT, a tab and TEXT; or on a terminal aligned, and with bars. */
void counts_print(const struct tally_table *table, const struct line_style *style, struct page *page);
