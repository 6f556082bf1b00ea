#include "algebra/reach.h"

enum { REACHED = 1, PRODUCTIVE = 2 };

struct arc {
    uint32_t from, to;
};

/* Sets `mark` on every state that the arcs lead to from one that has it. */
static void spread(struct arc *arcs, size_t count, uint8_t *marks, size_t states, uint8_t mark)
{
    if (count == 0)
        return;
    qsort(arcs, count, sizeof *arcs, compare_ids); /* `from` is the first member */
    size_t *first = memory_zeroed(states + 1, sizeof *first);
    for (size_t i = 0; i < count; i++)
        first[arcs[i].from + 1]++;
    id_vec pending = {0};
    for (uint32_t state = 0; state < states; state++) {
        first[state + 1] += first[state];
        if (marks[state] & mark)
            vec_push(&pending, state);
    }
    while (pending.count) {
        uint32_t state = vec_pop(&pending);
        for (size_t i = first[state]; i < first[state + 1]; i++) {
            if (!(marks[arcs[i].to] & mark))
                vec_push(&pending, arcs[i].to);
            marks[arcs[i].to] |= mark;
        }
    }
    vec_free(&pending);
    free(first);
}

/* The rows whose marks, within `mask`, are exactly `wanted`. */
static id_vec rows_marked(const struct state_table *table, uint8_t mask, uint8_t wanted)
{
    size_t rows = state_table_rows(table);
    uint8_t *marks = memory_zeroed(rows, 1);
    VEC(struct arc) arcs = {0};
    for (uint32_t row = 0; row < rows; row++) {
        marks[row] =
            (uint8_t)((row == table->start ? REACHED : 0) | (table->accepting.items[row] ? PRODUCTIVE : 0));
        for (size_t column = 0; column < table->columns.count; column++)
            for (size_t i = 0; i < state_table_cell(table, row, column).count; i++)
                vec_push(&arcs, (struct arc){row, state_table_cell(table, row, column).states[i]});
    }
    spread(arcs.items, arcs.count, marks, rows, REACHED);
    for (size_t i = 0; i < arcs.count; i++)
        arcs.items[i] = (struct arc){arcs.items[i].to, arcs.items[i].from};
    spread(arcs.items, arcs.count, marks, rows, PRODUCTIVE);
    id_vec found = {0};
    for (uint32_t row = 0; row < rows; row++)
        if ((marks[row] & mask) == wanted)
            vec_push(&found, row);
    vec_free(&arcs);
    free(marks);
    return found;
}

id_vec state_table_unreachable_rows(const struct state_table *table)
{
    return rows_marked(table, REACHED, 0);
}

id_vec state_table_useful_rows(const struct state_table *table)
{
    return rows_marked(table, REACHED | PRODUCTIVE, REACHED | PRODUCTIVE);
}
