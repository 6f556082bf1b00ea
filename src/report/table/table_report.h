/* What the reports that give a table share. Each keeps its own figures for a group, and lists its rows.
 * Choosing, sorting, writing and drawing them are done here. */
#pragma once

#include "report/report.h"
#include "report/table/grouping.h"
#include "report/table/table.h"

#include <pthread.h>

struct table_report;

struct table_source {
    /* Sorts what has been gathered, and sets the table's row count. False, with the error, if there is no
     * table to give. It is called once, unless the report `is_live`. */
    bool (*list_rows)(struct table_report *report, struct table *table, struct error *error);
    void (*get_row)(void *report, size_t index, struct table_row *row);

    /* Adds any warnings after the table. May be NULL. */
    void (*warn)(const struct table_report *report, const struct totals *totals, struct page *page);
    void (*close)(struct table_report *report);
};

/* The first member of such a report. */
struct table_report {
    struct report report;
    struct report_kind kind;
    const struct table_source *source;
    const struct line_style *style;
    const struct row_format *rows; /* or NULL */
    const struct table_options *options;
    struct table_columns columns;
    bool is_live;     /* more may be gathered after its rows have been listed */
    bool notes_types; /* the types of its fields' values are needed */

    pthread_mutex_t lock; /* guards what the threads flush to the report */
    struct group_notes notes;
};

/* Allocates a zeroed report of `size` bytes. Only the first three members of `kind` are used. The caller sets
 * the columns, except the time and the fields. */
struct table_report *table_report_new(size_t size, struct report_kind kind, const struct table_source *source,
                                      const struct report_options *options);

/* Call it before the first run of each excerpt. The report's `rows` must be set. */
void table_report_start_grouper(const struct table_report *report, struct grouper *grouper,
                                const struct excerpt *excerpt);

/* Whether the groups must be copied to be listed: because more may be gathered, or because their keys must go
 * through group_key_in_rows, with the `rows` that this sets. */
bool table_report_lists_a_copy(const struct table_report *report, struct time_rows *rows);

/* Sets the row's time, group and types from a key of grouping.h. */
void table_report_read_key(const struct table_report *report, struct slice key, struct table_row *row);
