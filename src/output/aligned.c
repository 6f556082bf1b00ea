#include "output/aligned.h"

#include "output/terminal.h"
#include "output/width.h"

/* Takes the first cell off the row, and leaves it in `shown`, made safe for a terminal. Returns its width. */
static size_t take_cell(struct alignment *layout, struct slice *row)
{
    const uint8_t *tab = memchr(row->bytes, '\t', row->size);
    size_t size = tab ? (size_t)(tab - row->bytes) : row->size;
    layout->shown.count = 0;
    terminal_append(&layout->shown, (struct slice){row->bytes, size}, TERMINAL_NAME);
    *row = (struct slice){row->bytes + size + (tab != NULL), row->size - size - (tab != NULL)};
    return text_width(bytes_slice(&layout->shown), layout->utf8);
}

void alignment_measure(struct alignment *layout, struct slice row)
{
    for (size_t i = 0; row.size; i++) {
        size_t width = take_cell(layout, &row);
        if (i == layout->widths.count)
            vec_push(&layout->widths, 0);
        /* A very long label does not widen its column: it pushes on only the cells of its own row. */
        if (i + 1 >= layout->label_count || width <= layout->terminal_width / 2)
            layout->widths.items[i] = size_max(layout->widths.items[i], width);
    }
}

/* The width of columns [first, end), with the gap after each. */
static size_t width_of_columns(const struct alignment *layout, size_t first, size_t end, size_t gap)
{
    size_t width = 0;
    for (size_t i = first; i < end; i++)
        width += layout->widths.items[i] + gap;
    return width;
}

bool alignment_append(struct alignment *layout, struct slice row, byte_vec *out)
{
    size_t labels = layout->label_count;
    size_t gap =
        width_of_columns(layout, labels, layout->widths.count, 2) <= layout->terminal_width + 2 ? 2 : 1;
    size_t numbers_width = size_max(width_of_columns(layout, labels, layout->widths.count, gap), gap) - gap;
    size_t room = layout->terminal_width - size_min(numbers_width, layout->terminal_width);
    size_t numbers_start = size_min(width_of_columns(layout, 0, labels, gap), room);
    size_t column = 0;
    bool is_broken = false;
    for (size_t i = 0; row.size; i++) {
        size_t width = take_cell(layout, &row);
        if (i == labels && labels && column + gap > numbers_start) {
            vec_push(out, '\n');
            column = 0;
            is_broken = true;
        }
        size_t start = i < labels
                           ? width_of_columns(layout, 0, i, gap)
                           : numbers_start + width_of_columns(layout, labels, i + 1, gap) - gap - width;
        start = size_max(start, column ? column + gap : 0);
        bytes_append_repeated(out, ' ', start - column);
        bytes_append(out, layout->shown.items, layout->shown.count);
        column = start + width;
    }
    return is_broken;
}

void alignment_free(struct alignment *layout)
{
    vec_free(&layout->widths);
    vec_free(&layout->shown);
}
