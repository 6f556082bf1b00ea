#include "algebra/table_print.h"

#include "algebra/grid.h"
#include "base/ascii.h"
#include "regex/print.h"

enum { GREEK_EPSILON = 0x3b5, GREEK_LAMBDA = 0x3bb, LUNATE_EPSILON = 0x3f5, CAPITAL_LAMBDA = 0x39b };

static void set_print(byte_vec *out, const struct charset *set)
{
    bool single = charset_size(set) == 1;
    uint32_t first = set->count ? set->ranges[0].first : 0;
    bool means_empty =
        first == GREEK_EPSILON || first == GREEK_LAMBDA || first == LUNATE_EPSILON || first == CAPITAL_LAMBDA;
    if (single && !means_empty && !ascii_among(first, " #["))
        symbol_print(out, first, "", (struct notation){0});
    else
        charset_print_bracket(out, set, (struct notation){0});
}

void heading_print(byte_vec *out, const struct charset_pool *charsets, charset_id column)
{
    if (column == COLUMN_EPSILON) {
        bytes_append_string(out, "ε");
        return;
    }
    byte_vec heading = {0};
    set_print(&heading, charset_get(charsets, column));
    for (size_t i = 0; i < heading.count; i++) {
        if (heading.items[i] == ' ')
            bytes_append_string(out, "\\x20");
        else
            vec_push(out, heading.items[i]);
    }
    vec_free(&heading);
}

static void name_print(byte_vec *out, const struct intern *names, uint32_t state)
{
    bytes_append(out, names->keys.items[state].bytes, names->keys.items[state].size);
}

void states_print(byte_vec *out, const struct intern *names, struct cell states, const char *separator)
{
    vec_push(out, '{');
    for (size_t i = 0; i < states.count; i++) {
        bytes_append_string(out, i ? separator : "");
        name_print(out, names, states.states[i]);
    }
    vec_push(out, '}');
}

void state_table_print(byte_vec *out, const struct state_table *table, const struct charset_pool *charsets)
{
    struct grid grid = {.columns = table->columns.count + 1};
    grid_end_cell(&grid);
    for (size_t column = 0; column < table->columns.count; column++) {
        heading_print(&grid.text, charsets, table->columns.items[column]);
        grid_end_cell(&grid);
    }
    size_t margin = table->accepting.items[table->start] ? 3 : 2;
    for (uint32_t row = 0; row < state_table_rows(table); row++) {
        bool accepts = table->accepting.items[row];
        bytes_append_repeated(&grid.text, ' ', row == table->start ? 0 : margin - accepts);
        bytes_printf(&grid.text, "%s%s", row == table->start ? "->" : "", accepts ? "*" : "");
        grid_add(&grid, table->names.keys.items[row]);
        for (size_t column = 0; column < table->columns.count; column++) {
            struct cell cell = state_table_cell(table, row, column);
            if (cell.count > 1)
                states_print(&grid.text, &table->names, cell, ",");
            grid_add(&grid, cell.count == 1 ? table->names.keys.items[cell.states[0]]
                                            : slice_of(cell.count ? "" : "-"));
        }
    }
    grid_print(&grid, out);
}

/* In a label, Graphviz also reads backslashes and HTML entities. */
static void label_print(byte_vec *out, struct slice text)
{
    bytes_append_string(out, " [label=\"");
    for (size_t i = 0; i < text.size; i++) {
        if (ascii_among(text.bytes[i], "\"\\"))
            vec_push(out, '\\');
        vec_push(out, text.bytes[i]);
        if (text.bytes[i] == '&')
            bytes_append_string(out, "amp;");
    }
    vec_push(out, '"');
}

struct edge {
    uint32_t target, column;
};

static void draw_edge(byte_vec *out, const struct charset_pool *charsets, size_t row,
                      const struct edge *edges, size_t count)
{
    enum { LONGEST_LABEL = 60 };
    range_vec ranges = {0};
    byte_vec label = {0};
    for (size_t i = 0; i < count; i++) {
        if (edges[i].column == COLUMN_EPSILON)
            bytes_append_string(&label, label.count ? "" : "ε");
        else
            ranges_add_all(&ranges, charset_get(charsets, edges[i].column)->ranges,
                           charset_get(charsets, edges[i].column)->count);
    }
    if (ranges.count) {
        struct charset_pool own = {0};
        bytes_append_string(&label, label.count ? ", " : "");
        set_print(&label, charset_get(&own, charset_from_ranges(&own, &ranges)));
        charset_pool_free(&own);
    }
    /* Unicode's \w is hundreds of ranges, and would be wider than the drawing. */
    if (label.count > LONGEST_LABEL) {
        label.count = utf8_symbol_start(bytes_slice(&label), LONGEST_LABEL / 2);
        bytes_append_string(&label, "…]");
    }
    bytes_printf(out, "    s%zu -> s%u", row, edges[0].target);
    label_print(out, bytes_slice(&label));
    bytes_append_string(out, "];\n");
    vec_free(&label);
}

void state_table_draw(byte_vec *out, const struct state_table *table, const struct charset_pool *charsets)
{
    bytes_printf(out, "digraph automaton {\n    rankdir=LR;\n    node [shape=circle];\n    start "
                      "[shape=point, style=invis];\n");
    for (size_t row = 0; row < state_table_rows(table); row++) {
        bytes_printf(out, "    s%zu", row);
        label_print(out, table->names.keys.items[row]);
        bytes_append_string(out, table->accepting.items[row] ? ", shape=doublecircle];\n" : "];\n");
    }
    bytes_printf(out, "    start -> s%u;\n", table->start);
    VEC(struct edge) edges = {0};
    for (size_t row = 0; row < state_table_rows(table); row++) {
        edges.count = 0;
        for (size_t column = 0; column < table->columns.count; column++)
            for (size_t i = 0; i < state_table_cell(table, row, column).count; i++)
                vec_push(&edges, (struct edge){state_table_cell(table, row, column).states[i],
                                               table->columns.items[column]});
        vec_sort(&edges, compare_ids); /* `target` is the first member */
        for (size_t first = 0, end = 0; first < edges.count; first = end) {
            while (end < edges.count && edges.items[end].target == edges.items[first].target)
                end++;
            draw_edge(out, charsets, row, edges.items + first, end - first);
        }
    }
    vec_free(&edges);
    bytes_append_string(out, "}\n");
}
