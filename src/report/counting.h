/* What the reports that count distinct texts share. The text is a line, with -o a match, and with --fields
 * the key of a group. */
#pragma once

#include "report/table/table_report.h"
#include "report/tally_table.h"

/* The first member of such a report. */
struct counting_report {
    struct table_report table;
    const char *option; /* for messages */
    bool masks;         /* texts are counted as template_mask leaves them */

    bool pairs_with_values; /* what is counted is each pair of a group and a value of the rows' `measure` */
    struct tally_table listed;

    /* What the threads have flushed so far, under the table's lock. */
    struct tally_table whole;
    bool is_full;
};

/* Allocates a zeroed report of `size` bytes, with a struct counting_report first. */
struct counting_report *counting_report_new(size_t size, const struct table_source *source,
                                            const struct report_options *options, const char *option);

/* Fills `listed` from `whole`, keyed by the table's rows. False, with the error, if the memory limit was
 * passed. */
bool counting_list(struct counting_report *report, struct error *error);

/* The group's key in a pair. A pair is stored as the key, the value, and the key's size in four bytes. */
static inline struct slice counting_group_of_pair(struct slice pair)
{
    return (struct slice){pair.bytes,
                          load_little(pair.bytes + pair.size - sizeof(uint32_t), sizeof(uint32_t))};
}

/* The `get_row` and `close` of a table_source whose rows are `listed`, once that is sorted. */
void counting_get_row(void *source, size_t index, struct table_row *row);
void counting_close(struct table_report *report);
