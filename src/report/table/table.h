/* A table: what every summary gives. A row is a group of the selected lines, with its count and perhaps other
 * figures. Rows are made as they are asked for, so a large table is not held twice. */
#pragma once

#include "report/row.h"

struct table_row {
    int64_t time;       /* where its span starts, in seconds on the wall clock */
    struct slice group; /* one text, or the fields as row_make joins them */
    uint64_t count;
    struct slice figures;   /* joined by tabs */
    struct row_types types; /* only if the options need them */
};

/* The columns that a table has. They come in this order, except for COUNT_FIRST. */
struct table_columns {
    bool has_time;
    const struct row_format *fields; /* or NULL */
    const char *text_name;           /* or NULL */
    enum { COUNT_NONE, COUNT_FIRST, COUNT_AFTER_GROUP } count;
    const char *figure_names; /* separated by spaces; or NULL */
};

struct table {
    const struct table_columns *columns;
    size_t row_count;
    int64_t span; /* of a row, in seconds, if it has a time */

    /* The row is valid until the next call. */
    void (*get_row)(void *source, size_t index, struct table_row *row);
    void *source;
};

static inline struct table_row table_get(const struct table *table, size_t index)
{
    struct table_row row = {.group = slice_of(""), .figures = slice_of("")};
    table->get_row(table->source, index, &row);
    return row;
}

static inline size_t table_field_count(const struct table_columns *columns)
{
    return columns->fields ? columns->fields->columns.count : 0;
}

static inline struct slice table_field_name(const struct table_columns *columns, size_t index)
{
    return columns->fields->fields.paths.names[columns->fields->columns.items[index]];
}

static inline bool table_is_only_times(const struct table_columns *columns)
{
    return columns->has_time && !columns->fields;
}

typedef VEC(struct slice) slice_vec;

/* Adds the columns' names in their order. */
void table_list_names(const struct table_columns *columns, slice_vec *names);

/* Appends the names, or a row's cells, joined by tabs. A text is left as it is. */
void table_join_names(const struct table_columns *columns, byte_vec *out);
void table_join_row(const struct table_columns *columns, const struct table_row *row, byte_vec *out);
