/* An automaton as a transition table: a DFA, an NFA or an ε-NFA, with names for its states. This is
 * the form that people read and write. */
#pragma once

#include "dfa/alphabet.h"
#include "dfa/dfa.h"
#include "nfa/nfa.h"

#define COLUMN_EPSILON NFA_NO_SET

struct state_table {
    id_vec columns;      /* charsets, or COLUMN_EPSILON */
    struct intern names; /* by state */
    VEC(bool) accepting;
    uint32_t start;
    id_vec targets;     /* all the cells, row by row */
    size_vec cell_ends; /* where each cell ends in `targets` */
};

struct cell {
    const uint32_t *states;
    size_t count;
};

static inline size_t state_table_rows(const struct state_table *table)
{
    return table->accepting.count;
}

static inline struct cell state_table_cell(const struct state_table *table, size_t row, size_t column)
{
    size_t index = row * table->columns.count + column;
    size_t start = index ? table->cell_ends.items[index - 1] : 0;
    size_t count = table->cell_ends.items[index] - start;
    return (struct cell){count ? table->targets.items + start : NULL, count};
}

/* The symbols that kleene's automata read: classes of an alphabet, each with its members as a charset. */
struct symbols {
    struct charset_pool *charsets;
    struct alphabet alphabet;
    id_vec classes;
    id_vec sets;
};

/* `source` must have `universe` in its pool. */
void symbols_init(struct symbols *symbols, struct charset_pool *charsets,
                  const struct alphabet_source *source, charset_id universe);
void symbols_free(struct symbols *symbols);

/* Names states A to Z, then AA, AB and so on, until there are `count`. */
void names_add_letters(struct intern *names, size_t count);

/* The table takes ownership of `names`. */
struct state_table state_table_from_dfa(const struct dfa *dfa, const struct symbols *symbols,
                                        struct intern *names);

/* The states are named q0, q1… in depth-first order from the start. The NFA must have no assertion. */
struct state_table state_table_from_nfa(const struct nfa *nfa, const struct symbols *symbols);

/* Row i becomes state i, and is `named`. */
struct nfa nfa_from_table(const struct state_table *table, const struct charset_pool *charsets);

void state_table_free(struct state_table *table);
