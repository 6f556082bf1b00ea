/* A complete DFA, as the textbooks have it. */
#pragma once

#include "base/vec.h"

#include <stdbool.h>

struct dfa {
    uint32_t state_count, symbol_count;
    uint32_t start;
    uint32_t *next; /* by state * symbol_count + symbol */
    bool *accepting;
};

/* A DFA in which every move leads to state 0, and no state accepts. */
struct dfa dfa_new(size_t state_count, size_t symbol_count);
void dfa_free(struct dfa *dfa);

static inline uint32_t *dfa_moves(const struct dfa *dfa, uint32_t state)
{
    return dfa->next + (size_t)state * dfa->symbol_count;
}

/* The DFA with each block of states merged into one state. `block_of` numbers the blocks from 0, with no
 * gaps. */
struct dfa dfa_quotient(const struct dfa *dfa, const uint32_t *block_of);

/* Renumbers blocks, of which there are at most `count`, in the order of their first states. */
void dfa_order_blocks(uint32_t *block_of, size_t count);

/* The states that lead to t on symbol a are sources[first[a * n + t] .. first[a * n + t + 1]). */
struct predecessors {
    uint32_t *first, *sources;
};

struct predecessors dfa_predecessors(const struct dfa *dfa);
void predecessors_free(struct predecessors *inverse);
