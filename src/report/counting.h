/* What the reports that count texts share: counting each distinct line, or with -o match, or with --fields
 * group. */
#pragma once

#include "report/table/table_report.h"
#include "report/tally_table.h"

/* The first member of such a report. */
struct counting_report {
    struct table_report table;
    const char *option; /* for messages */
    bool masks;         /* texts are counted as template_mask leaves them */

    bool pairs_with_values; /* each value of the rows' measure is counted in each group */
    struct tally_table listed;

    /* Under the table's lock. */
    struct tally_table whole;
    bool is_full;
};

/* A report of `size` bytes. */
struct counting_report *counting_report_new(size_t size, const struct table_source *source,
                                            const struct report_options *options, const char *option);

/* Puts the whole into `listed`, by the keys of its rows. False, with the error, if it has passed its limit.
 */
bool counting_list(struct counting_report *report, struct error *error);

/* A pair is a group's key, a value, and the size of the key. */
static inline struct slice counting_group_of_pair(struct slice pair)
{
    return (struct slice){pair.bytes,
                          load_little(pair.bytes + pair.size - sizeof(uint32_t), sizeof(uint32_t))};
}

/* For a table_source that has sorted `listed`. */
void counting_get_row(void *source, size_t index, struct table_row *row);
void counting_close(struct table_report *report);
