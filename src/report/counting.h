/* What the reports of --tally and --templates share: counting each distinct line, or with -o match, or with
 * --fields row. */
#pragma once

#include "report/table/table_report.h"
#include "report/tally_table.h"

/* The first member of such a report. */
struct counting_report {
    struct table_report table;
    const char *option; /* for messages */
    bool masks;         /* texts are counted as template_mask leaves them */

    /* Under the table's lock. */
    struct tally_table whole;
    bool is_full;
};

/* A report of `size` bytes. */
struct counting_report *counting_report_new(size_t size, const struct table_source *source,
                                            const struct report_options *options, const char *option);

/* Sorts the whole. False, with the error, if it has passed its limit. */
bool counting_conclude(struct counting_report *report, struct error *error);

/* For a table_source whose rows are the sorted whole. */
void counting_get_row(void *source, size_t index, struct table_row *row);
void counting_close(struct table_report *report);
