#include "algebra/witness.h"

#include "base/limits.h"
#include "regex/print.h"

/* A range of symbols that share a column. */
struct column_range {
    uint32_t first, last, column;
};

struct enumerator {
    const struct dfa *dfa;
    VEC(struct column_range) ranges_in_order;
    /* Layer n is the sorted list of the states from which some string of n symbols is accepted. With it, a
     * string is built from left to right and never meets a dead end. */
    id_vec layers;
    size_vec layer_ends;
    id_vec string, path, range_at;
};

static bool in_layer(const struct enumerator *enumerator, size_t layer, uint32_t state)
{
    size_t start = layer ? enumerator->layer_ends.items[layer - 1] : 0;
    return bsearch(&state, enumerator->layers.items + start, enumerator->layer_ends.items[layer] - start,
                   sizeof state, compare_ids) != NULL;
}

/* Adds the next layer. False if it is empty, as all after it would be. */
static bool add_layer(struct enumerator *enumerator, const struct predecessors *inverse, uint32_t *last_layer)
{
    const struct dfa *dfa = enumerator->dfa;
    id_vec *layers = &enumerator->layers;
    size_t count = enumerator->layer_ends.count;
    size_t start = layers->count;
    for (uint32_t state = 0; count == 0 && state < dfa->state_count; state++)
        if (dfa->accepting[state])
            vec_push(layers, state);
    for (size_t i = count > 1 ? enumerator->layer_ends.items[count - 2] : 0; i < start; i++) {
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++) {
            const uint32_t *first = inverse->first + symbol * dfa->state_count + layers->items[i];
            for (uint32_t j = first[0]; j < first[1]; j++) {
                if (last_layer[inverse->sources[j]] != count)
                    vec_push(layers, inverse->sources[j]);
                last_layer[inverse->sources[j]] = (uint32_t)count;
            }
        }
    }
    if (layers->count > start)
        qsort(layers->items + start, layers->count - start, sizeof *layers->items, compare_ids);
    vec_push(&enumerator->layer_ends, layers->count);
    return layers->count > start;
}

/* Appends the least symbol, in the ranges from `from` on, after which the string can still be completed to
 * `length` symbols. */
static bool extend(struct enumerator *enumerator, size_t from, size_t length)
{
    const uint32_t *moves = dfa_moves(enumerator->dfa, vec_last(&enumerator->path));
    for (; from < enumerator->ranges_in_order.count; from++) {
        struct column_range range = enumerator->ranges_in_order.items[from];
        if (in_layer(enumerator, length - enumerator->string.count - 1, moves[range.column])) {
            vec_push(&enumerator->string, range.first);
            vec_push(&enumerator->range_at, (uint32_t)from);
            vec_push(&enumerator->path, moves[range.column]);
            return true;
        }
    }
    return false;
}

/* Steps to the next string, as an odometer does: it advances the last symbol that can be advanced, and drops
 * those after it. False if none can. */
static bool advance(struct enumerator *enumerator, size_t length)
{
    while (enumerator->string.count) {
        if (vec_last(&enumerator->string)++ <
            enumerator->ranges_in_order.items[vec_last(&enumerator->range_at)].last)
            return true;
        enumerator->string.count--;
        enumerator->path.count--;
        if (extend(enumerator, vec_pop(&enumerator->range_at) + 1, length))
            return true;
    }
    return false;
}

bool dfa_enumerate(const struct dfa *dfa, const struct symbols *symbols,
                   bool (*take)(void *context, const id_vec *string), void *context, struct error *error)
{
    struct enumerator enumerator = {.dfa = dfa};
    for (uint32_t column = 0; column < symbols->sets.count; column++) {
        const struct charset *set = charset_get(symbols->charsets, symbols->sets.items[column]);
        for (size_t i = 0; i < set->count; i++)
            vec_push(&enumerator.ranges_in_order,
                     (struct column_range){set->ranges[i].first, set->ranges[i].last, column});
    }
    vec_sort(&enumerator.ranges_in_order, compare_ids); /* `first` is the first member */
    vec_push(&enumerator.path, dfa->start);

    struct predecessors inverse = dfa_predecessors(dfa);
    uint32_t *last_layer = memory_zeroed(dfa->state_count, sizeof *last_layer);
    bool wanted = true;
    bool fits = true;
    for (size_t length = 0; wanted && fits && add_layer(&enumerator, &inverse, last_layer); length++) {
        for (bool more = in_layer(&enumerator, length, dfa->start); more;
             more = wanted && advance(&enumerator, length)) {
            while (enumerator.string.count < length && extend(&enumerator, 0, length))
                continue;
            wanted = take(context, &enumerator.string);
        }
        fits = !wanted || enumerator.layers.count < LIMIT_AUTOMATON_BYTES / 8 / sizeof(uint32_t);
    }
    free(last_layer);
    predecessors_free(&inverse);
    vec_free(&enumerator.ranges_in_order);
    vec_free(&enumerator.layers);
    vec_free(&enumerator.layer_ends);
    vec_free(&enumerator.string);
    vec_free(&enumerator.path);
    vec_free(&enumerator.range_at);
    return fits || error_set(error, "the next string is too long to find within the limit on memory");
}

void string_print(byte_vec *out, const id_vec *string)
{
    vec_push(out, '"');
    for (size_t i = 0; i < string->count; i++)
        symbol_print(out, string->items[i], "\"\\", (struct notation){0});
    vec_push(out, '"');
}
