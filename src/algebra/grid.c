#include "algebra/grid.h"

#include "regex/symbol.h"

/* One very long cell should not pad every row. */
enum { GAP = 2, WIDEST_PADDING = 60 };

void grid_end_cell(struct grid *grid)
{
    vec_push(&grid->cell_ends, grid->text.count);
}

void grid_add(struct grid *grid, struct slice cell)
{
    bytes_append(&grid->text, cell.bytes, cell.size);
    grid_end_cell(grid);
}

static struct slice cell_at(const struct grid *grid, size_t index)
{
    size_t start = index ? grid->cell_ends.items[index - 1] : 0;
    return (struct slice){bytes_slice(&grid->text).bytes + start, grid->cell_ends.items[index] - start};
}

void grid_print(struct grid *grid, byte_vec *out)
{
    size_t *widths = memory_zeroed(grid->columns, sizeof *widths);
    for (size_t i = 0; i < grid->cell_ends.count; i++)
        widths[i % grid->columns] = size_max(widths[i % grid->columns],
                                             size_min(symbol_count(true, cell_at(grid, i)), WIDEST_PADDING));
    for (size_t i = 0, padding = 0; i < grid->cell_ends.count; i++) {
        struct slice cell = cell_at(grid, i);
        size_t width = widths[i % grid->columns];
        if (cell.size) {
            bytes_append_repeated(out, ' ', padding);
            bytes_append(out, cell.bytes, cell.size);
            padding = 0;
        }
        padding += GAP + width - size_min(width, symbol_count(true, cell));
        if ((i + 1) % grid->columns == 0) {
            vec_push(out, '\n');
            padding = 0;
        }
    }
    free(widths);
    vec_free(&grid->text);
    vec_free(&grid->cell_ends);
}
