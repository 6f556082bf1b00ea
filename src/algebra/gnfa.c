#include "algebra/gnfa.h"

#include "algebra/reach.h"
#include "algebra/simplify.h"
#include "base/limits.h"

static void add_edges(struct gnfa *gnfa, size_t from)
{
    const struct state_table *table = gnfa->table;
    size_t count = gnfa->rows.count;
    uint32_t row = gnfa->rows.items[from];
    *gnfa_edge(gnfa, count, from) = row == table->start ? REGEX_EPSILON : REGEX_NOTHING;
    *gnfa_edge(gnfa, from, count + 1) = table->accepting.items[row] ? REGEX_EPSILON : REGEX_NOTHING;
    for (size_t column = 0; column < table->columns.count; column++) {
        charset_id set = table->columns.items[column];
        struct cell cell = state_table_cell(table, row, column);
        for (size_t i = 0; i < cell.count; i++) {
            const uint32_t *to = bsearch(&cell.states[i], gnfa->rows.items, count, sizeof *to, compare_ids);
            regex_id *edge = to ? gnfa_edge(gnfa, from, (size_t)(to - gnfa->rows.items)) : NULL;
            if (edge)
                *edge = simple_union(gnfa->pool, *edge,
                                     set == COLUMN_EPSILON ? REGEX_EPSILON : regex_set(gnfa->pool, set));
        }
    }
}

bool gnfa_init(struct gnfa *gnfa, size_t max_states, struct error *error)
{
    gnfa->rows = state_table_useful_rows(gnfa->table);
    size_t count = gnfa->rows.count;
    if (count > max_states) {
        vec_free(&gnfa->rows);
        return error_set(error, "the automaton has %zu states, and the limit for this method is %zu", count,
                         max_states);
    }
    gnfa->size = count + 2;
    gnfa->edges = memory_zeroed(gnfa->size * gnfa->size, sizeof *gnfa->edges);
    for (size_t from = 0; from < count; from++)
        add_edges(gnfa, from);
    return true;
}

void gnfa_free(struct gnfa *gnfa)
{
    vec_free(&gnfa->rows);
    free(gnfa->edges);
}

regex_id gnfa_detour(const struct gnfa *gnfa, regex_id direct, regex_id in, regex_id loop, regex_id out)
{
    struct regex_pool *pool = gnfa->pool;
    if (in == REGEX_NOTHING || out == REGEX_NOTHING)
        return direct;
    return simple_union(pool, direct,
                        simple_concat(pool, simple_concat(pool, in, simple_star(pool, loop)), out));
}

struct slice gnfa_name(const struct gnfa *gnfa, size_t state)
{
    if (state >= gnfa->rows.count)
        return slice_of(state == gnfa->rows.count ? "(start)" : "(end)");
    return gnfa->table->names.keys.items[gnfa->rows.items[state]];
}

bool pattern_too_long(struct error *error)
{
    return error_set(error, "the result is too long to print: the limit is %zu MiB",
                     LIMIT_PRINTED_PATTERN_BYTES / MIB);
}

bool gnfa_show_edge(const struct gnfa *gnfa, size_t from, size_t to, struct error *error)
{
    byte_vec *out = gnfa->working;
    if (!out || *gnfa_edge(gnfa, from, to) == REGEX_NOTHING)
        return true;
    struct slice source = gnfa_name(gnfa, from);
    struct slice target = gnfa_name(gnfa, to);
    bytes_printf(out, "  %.*s -> %.*s: ", (int)source.size, source.bytes, (int)target.size, target.bytes);
    bool fits =
        out->count < LIMIT_PRINTED_PATTERN_BYTES &&
        regex_print(out, gnfa->pool, *gnfa_edge(gnfa, from, to), gnfa->notation, LIMIT_PRINTED_PATTERN_BYTES);
    vec_push(out, '\n');
    return fits || pattern_too_long(error);
}
