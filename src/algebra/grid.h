/* Text in aligned columns. */
#pragma once

#include "base/bytes.h"

/* Zero it, then set `columns`. Append a cell's text to `text`, then end the cell. */
struct grid {
    size_t columns;
    byte_vec text;
    size_vec cell_ends;
};

void grid_end_cell(struct grid *grid);
void grid_add(struct grid *grid, struct slice cell);

/* Appends the rows, and frees the grid. */
void grid_print(struct grid *grid, byte_vec *out);
