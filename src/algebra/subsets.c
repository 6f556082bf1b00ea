#include "algebra/subsets.h"

#include "algebra/table_print.h"
#include "base/limits.h"
#include "regex/print.h"

bool too_many_states(size_t max_states, struct error *error)
{
    return error_set(error, "the automaton has over %zu states; --max-states=N raises that limit",
                     max_states);
}

/* `lazy` must be freed even if this fails. */
static bool construct(struct lazy_dfa *lazy, const struct nfa *nfa, const struct symbols *symbols,
                      size_t max_states, struct completion *completion, struct error *error)
{
    lazy_init(lazy, nfa, &symbols->alphabet, DFA_WHOLE, LIMIT_AUTOMATON_BYTES);
    uint32_t start = lazy_start(lazy, SIDE_EDGE);
    if (dfa_complete(lazy, &(id_vec){&start, 1, 1}, &symbols->classes, max_states, completion))
        return true;
    if (!lazy->flushes)
        return too_many_states(max_states, error);
    return error_set(error, "the automaton takes over %zu GiB, which is the limit whatever --max-states says",
                     LIMIT_AUTOMATON_BYTES / GIB);
}

bool dfa_from_nfa(const struct nfa *nfa, const struct symbols *symbols, size_t max_states, struct dfa *dfa,
                  struct error *error)
{
    struct lazy_dfa lazy;
    struct completion completion;
    bool built = construct(&lazy, nfa, symbols, max_states, &completion, error);
    *dfa = completion.dfa;
    vec_free(&completion.origins);
    lazy_free(&lazy);
    return built;
}

/* The members of a subset that are rows of the table. They come first, since a subset is sorted and the rows
 * are the NFA's first states. */
static struct cell rows_among(struct subset subset, size_t rows)
{
    size_t count = 0;
    while (count < subset.count && subset.states[count] < rows)
        count++;
    return (struct cell){subset.states, count};
}

struct construction {
    const struct state_table *table;
    const struct symbols *symbols;
    struct lazy_dfa lazy;
    struct completion completion;
};

static struct cell rows_of(const struct construction *made, uint32_t state)
{
    return rows_among(lazy_subset(&made->lazy, made->completion.origins.items[state]),
                      state_table_rows(made->table));
}

/* If every subset has at most one row, names the states after their rows, and returns each state's place in
 * the table's order, with the empty subset last. Otherwise returns NULL. */
static uint32_t *keep_table_names(const struct construction *made, struct intern *names)
{
    const struct state_table *table = made->table;
    size_t count = made->completion.dfa.state_count;
    for (uint32_t state = 0; state < count; state++)
        if (rows_of(made, state).count > 1)
            return NULL;
    uint32_t *state_of = memory_zeroed(state_table_rows(table) + 1, sizeof *state_of);
    for (uint32_t state = 0; state < count; state++)
        state_of[rows_of(made, state).count ? rows_of(made, state).states[0] : state_table_rows(table)] =
            state + 1;
    byte_vec dead = {0};
    bytes_append_string(&dead, "dead");
    while (intern_find(&table->names, dead.items, dead.count) != INTERN_ABSENT)
        vec_push(&dead, '\'');
    uint32_t *place = memory_zeroed(count, sizeof *place);
    for (size_t row = 0; row <= state_table_rows(table); row++) {
        struct slice name = row < state_table_rows(table) ? table->names.keys.items[row] : bytes_slice(&dead);
        if (state_of[row])
            place[state_of[row] - 1] = intern_add(names, name.bytes, name.size);
    }
    vec_free(&dead);
    free(state_of);
    return place;
}

static void print_closures(struct construction *made, byte_vec *out)
{
    const struct state_table *table = made->table;
    id_vec closure = {0};
    bool any = false;
    for (uint32_t row = 0; row < state_table_rows(table); row++) {
        closure.count = 0;
        simulation_closure(&made->lazy.simulation, row, &closure);
        vec_sort(&closure, compare_ids);
        struct cell rows = rows_among((struct subset){closure.items, closure.count}, state_table_rows(table));
        if (rows.count < 2)
            continue;
        struct slice name = table->names.keys.items[row];
        bytes_printf(out,
                     "%s#   %.*s: ", any ? "" : "# ε-closures, where they hold more than the state itself\n",
                     (int)name.size, name.bytes);
        states_print(out, &table->names, rows, ", ");
        vec_push(out, '\n');
        any = true;
    }
    vec_free(&closure);
}

static void print_subset(const struct construction *made, const struct intern *names, const uint32_t *place,
                         uint32_t state, bool is_new, byte_vec *out)
{
    struct slice name = names->keys.items[place ? place[state] : state];
    states_print(out, &made->table->names, rows_of(made, state), ", ");
    bytes_printf(out, " = %.*s%s%s\n", (int)name.size, name.bytes, is_new ? ", new" : "",
                 is_new && made->completion.dfa.accepting[state] ? ", accepting" : "");
}

static void print_subsets(const struct construction *made, const struct intern *names, const uint32_t *place,
                          byte_vec *out)
{
    const struct dfa *dfa = &made->completion.dfa;
    bytes_append_string(out, "# subsets\n#   start: ");
    print_subset(made, names, place, 0, true, out);
    for (uint32_t state = 0, found = 1; state < dfa->state_count; state++) {
        struct slice name = names->keys.items[place ? place[state] : state];
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++) {
            uint32_t next = dfa_moves(dfa, state)[symbol];
            bytes_printf(out, "#   %.*s on ", (int)name.size, name.bytes);
            heading_print(out, made->symbols->charsets, made->symbols->sets.items[symbol]);
            bytes_append_string(out, ": ");
            print_subset(made, names, place, next, next == found, out);
            found += next == found;
        }
    }
}

bool dfa_from_table(const struct state_table *table, const struct symbols *symbols, size_t max_states,
                    struct dfa *dfa, struct intern *names, byte_vec *working, struct error *error)
{
    struct nfa nfa = nfa_from_table(table, symbols->charsets);
    struct construction made = {.table = table, .symbols = symbols};
    bool built = construct(&made.lazy, &nfa, symbols, max_states, &made.completion, error);
    if (built) {
        uint32_t *place = keep_table_names(&made, names);
        if (!place)
            names_add_letters(names, made.completion.dfa.state_count);
        if (working) {
            print_closures(&made, working);
            print_subsets(&made, names, place, working);
        }
        *dfa = place ? dfa_quotient(&made.completion.dfa, place) : made.completion.dfa;
        if (!place)
            made.completion.dfa = (struct dfa){0};
        completion_free(&made.completion);
        free(place);
    }
    lazy_free(&made.lazy);
    nfa_free(&nfa);
    return built;
}

static bool has_class(const struct symbols *symbols, uint32_t class)
{
    return symbols->classes.count &&
           bsearch(&class, symbols->classes.items, symbols->classes.count, sizeof class, compare_ids);
}

bool nfa_accepts(const struct nfa *nfa, const struct symbols *symbols, struct slice text,
                 const struct intern *names, byte_vec *working)
{
    struct lazy_dfa lazy;
    lazy_init(&lazy, nfa, &symbols->alphabet, DFA_WHOLE,
              names ? LIMIT_AUTOMATON_BYTES : LIMIT_DFA_CACHE_BYTES);
    uint32_t state = lazy_start(&lazy, SIDE_EDGE);
    if (names)
        bytes_append_string(working, "start: ");
    for (size_t at = 0;;) {
        if (names) {
            states_print(working, names, rows_among(lazy_subset(&lazy, state), names->keys.count), ", ");
            vec_push(working, '\n');
        }
        if (at == text.size)
            break;
        uint32_t symbol;
        at += utf8_decode(text.bytes + at, text.size - at, &symbol);
        uint32_t class = alphabet_class_of(&symbols->alphabet, symbol);
        state = has_class(symbols, class) ? lazy_next(&lazy, state, class) : dfa_row(&lazy.table, ROW_DEAD);
        if (names) {
            bytes_append_string(working, "on ");
            symbol_print(working, symbol, "", (struct notation){0});
            bytes_append_string(working, ": ");
        }
    }
    bool accepts = lazy_accepts_at_end(&lazy, state);
    lazy_free(&lazy);
    return accepts;
}
