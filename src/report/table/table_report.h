/* What the reports that give a table share. They differ in what they keep for a group; from their rows on,
 * all is done here. */
#pragma once

#include "report/report.h"
#include "report/table/table.h"

#include <pthread.h>

struct table_report;

struct table_source {
    /* Sorts what has been gathered, and sets the table's row count and span. False, with the error, if there
     * is no table to give. */
    bool (*list_rows)(struct table_report *report, struct table *table, struct error *error);
    void (*get_row)(void *report, size_t index, struct table_row *row);

    /* After the table. May be NULL. */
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
    struct table_columns columns;
    pthread_mutex_t lock; /* over what parts hand in */
};

/* A zeroed report of `size` bytes. Of `kind`, only the first three are used. The caller sets the columns, but
 * for the fields. */
struct table_report *table_report_new(size_t size, struct report_kind kind, const struct table_source *source,
                                      const struct report_options *options);
