/* The options that apply to any table, and to lines under --sort-by and --top. */
#pragma once

#include "select/where/test.h"

enum table_format { FORMAT_PLAIN, FORMAT_TSV, FORMAT_CSV, FORMAT_JSON };

struct sort_column {
    struct slice name;
    bool is_descending;
    bool is_level, is_time; /* as its name shows */
    size_t field;           /* if lines are sorted: its number among the rows' fields */
};

#define ALL_ROWS UINT64_MAX

/* A zeroed one changes nothing. */
struct table_options {
    test_tree_vec having;
    VEC(struct sort_column) sort_by;
    bool has_top;
    uint64_t top;
    enum table_format format;
};

static inline uint64_t table_rows_kept(const struct table_options *options)
{
    return options->has_top ? options->top : ALL_ROWS;
}
