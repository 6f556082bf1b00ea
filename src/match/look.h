/* Look-around in linear time, after Mamouras and Chattopadhyay (POPL 2024). An oracle tells the other
 * automata whether a look-around holds at a position.
 *
 * At first the oracle runs a DFA from the position, which is quick when few positions are asked about. Once
 * those runs have read as many bytes as the line has, it makes one pass over the line in the other direction,
 * which gives a bit for every position. So each look-around reads a line about three times at most. */
#pragma once

#include "dfa/lazy.h"
#include "syntax/ast.h"

/* One AST_LOOK or AST_SAME_SYMBOL, compiled. */
struct look {
    const struct ast *node;
    const struct alphabet *alphabet;
    bool is_one_symbol;
    /* its body cannot match the empty string, so the symbol next to the position must be in `nearest` */
    bool has_nearest;
    charset_id nearest;
    struct nfa forward, reversed; /* of its body */
};

/* The look-arounds of a whole list, by number. A zeroed table is empty. */
struct look_table {
    VEC(struct look *) looks;
    size_t used;
};

/* Compiles each look-around in a cover, nested ones too. */
void look_table_add(struct look_table *table, struct syntax *syntax, struct regex_pool *pool,
                    const struct ast *cover, const struct alphabet *alphabet);
void look_table_free(struct look_table *table);

/* A thread's oracle for one table. */
struct look_oracle {
    struct oracle oracle;
    const struct look_table *table;
    const struct syntax *syntax;
    size_t budget; /* for each DFA's cache */
    struct look_state **states;
    struct slice line;
    size_t line_number; /* counts calls of look_oracle_enter */
    uint64_t bytes_read;
};

void look_oracle_init(struct look_oracle *oracle, const struct look_table *table, const struct syntax *syntax,
                      size_t budget);
void look_oracle_free(struct look_oracle *oracle);

static inline void look_oracle_enter(struct look_oracle *oracle, struct slice line)
{
    oracle->line = line;
    oracle->line_number++;
}
