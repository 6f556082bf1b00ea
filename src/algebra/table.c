#include "algebra/table.h"

void symbols_init(struct symbols *symbols, struct charset_pool *charsets,
                  const struct alphabet_source *source, charset_id universe)
{
    *symbols = (struct symbols){.charsets = charsets};
    alphabet_init(&symbols->alphabet, source);
    for (uint32_t class = 0; class < symbols->alphabet.classes.count; class ++) {
        if (!charset_has(charset_get(charsets, universe), symbols->alphabet.classes.items[class].first))
            continue;
        range_vec members = {0};
        alphabet_add_members(&symbols->alphabet, class, &members);
        vec_push(&symbols->classes, class);
        vec_push(&symbols->sets, charset_from_ranges(charsets, &members));
    }
}

void symbols_free(struct symbols *symbols)
{
    alphabet_free(&symbols->alphabet);
    vec_free(&symbols->classes);
    vec_free(&symbols->sets);
}

void names_add_letters(struct intern *names, size_t count)
{
    while (names->keys.count < count) {
        char name[16];
        size_t start = sizeof name;
        for (size_t rest = names->keys.count + 1; rest; rest = (rest - 1) / 26)
            name[--start] = (char)('A' + (rest - 1) % 26);
        intern_add(names, name + start, sizeof name - start);
    }
}

static struct state_table table_over(const struct symbols *symbols, bool with_epsilon)
{
    struct state_table table = {0};
    for (size_t i = 0; i < symbols->sets.count; i++)
        vec_push(&table.columns, symbols->sets.items[i]);
    /* A table with no column at all could not be read back. */
    if (with_epsilon || symbols->sets.count == 0)
        vec_push(&table.columns, COLUMN_EPSILON);
    return table;
}

struct state_table state_table_from_dfa(const struct dfa *dfa, const struct symbols *symbols,
                                        struct intern *names)
{
    struct state_table table = table_over(symbols, false);
    table.names = *names;
    table.start = dfa->start;
    *names = (struct intern){0};
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        vec_push(&table.accepting, dfa->accepting[state]);
        for (size_t column = 0; column < table.columns.count; column++) {
            if (column < dfa->symbol_count)
                vec_push(&table.targets, dfa_moves(dfa, state)[column]);
            vec_push(&table.cell_ends, table.targets.count);
        }
    }
    return table;
}

/* Numbers the states depth first, with the accepting one last. Returns them in that order. */
static id_vec number_states(const struct nfa *nfa, uint32_t *numbers)
{
    id_vec order = {0};
    id_vec pending = {0};
    vec_push(&pending, nfa->start);
    for (uint32_t accept = UINT32_MAX; pending.count || accept != UINT32_MAX;) {
        uint32_t id = pending.count ? vec_pop(&pending) : accept;
        struct nfa_state state = nfa->states.items[id];
        if (state.kind == NFA_ACCEPT)
            accept = pending.count ? id : UINT32_MAX;
        if (numbers[id] || (state.kind == NFA_ACCEPT && pending.count))
            continue;
        vec_push(&order, id);
        numbers[id] = (uint32_t)order.count;
        if (state.kind == NFA_SPLIT)
            vec_push(&pending, state.next);
        if (state.kind > NFA_ACCEPT)
            vec_push(&pending, state.kind == NFA_SPLIT ? state.value : state.next);
    }
    vec_free(&pending);
    return order;
}

struct state_table state_table_from_nfa(const struct nfa *nfa, const struct symbols *symbols)
{
    struct state_table table = table_over(symbols, true);
    uint32_t *numbers = memory_zeroed(nfa->states.count, sizeof *numbers);
    id_vec order = number_states(nfa, numbers);
    byte_vec name = {0};
    for (size_t row = 0; row < order.count; row++) {
        struct nfa_state state = nfa->states.items[order.items[row]];
        name.count = 0;
        bytes_printf(&name, "q%zu", row);
        intern_add(&table.names, name.items, name.count);
        vec_push(&table.accepting, state.kind == NFA_ACCEPT);
        for (size_t i = 0; i < symbols->classes.count; i++) {
            uint32_t symbol = symbols->alphabet.classes.items[symbols->classes.items[i]].first;
            if (state.kind == NFA_SET && charset_has(charset_get(nfa->charsets, state.value), symbol))
                vec_push(&table.targets, numbers[state.next] - 1);
            vec_push(&table.cell_ends, table.targets.count);
        }
        if (state.kind == NFA_SPLIT)
            vec_push(&table.targets, numbers[state.value] - 1);
        if (state.kind >= NFA_EMPTY)
            vec_push(&table.targets, numbers[state.next] - 1);
        vec_push(&table.cell_ends, table.targets.count);
    }
    vec_free(&name);
    vec_free(&order);
    free(numbers);
    return table;
}

struct nfa nfa_from_table(const struct state_table *table, const struct charset_pool *charsets)
{
    struct nfa nfa = {.charsets = charsets, .start = table->start};
    for (size_t row = 0; row < state_table_rows(table); row++)
        nfa_add_state(&nfa,
                      (struct nfa_state){table->accepting.items[row] ? NFA_ACCEPT : NFA_FAIL, true, 0, 0});
    for (size_t row = 0; row < state_table_rows(table); row++) {
        for (size_t column = 0; column < table->columns.count; column++) {
            struct cell cell = state_table_cell(table, row, column);
            charset_id set = table->columns.items[column];
            for (size_t i = 0; i < cell.count; i++)
                nfa_add_move(&nfa, (uint32_t)row, set, cell.states[i]);
        }
    }
    return nfa;
}

void state_table_free(struct state_table *table)
{
    vec_free(&table->columns);
    intern_free(&table->names);
    vec_free(&table->accepting);
    vec_free(&table->targets);
    vec_free(&table->cell_ends);
}
