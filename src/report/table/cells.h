/* A row of a table, taken apart into values with their types. */
#pragma once

#include "report/table/table.h"

struct cell {
    struct field_value value; /* unescaped. A count or a figure is typed as JSON. */
    bool is_missing;
    bool is_figure;
};

/* A zeroed one is empty. */
struct cells {
    VEC(struct cell) all; /* by column */
    byte_vec texts;
};

/* Replaces `cells`. They are valid until the next call, and as long as the row is. */
void cells_of_row(struct cells *cells, const struct table_columns *columns, const struct table_row *row);
void cells_free(struct cells *cells);
