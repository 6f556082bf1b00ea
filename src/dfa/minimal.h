/* The minimal DFA for a search, as a read-only table that every thread can run. */
#pragma once

#include "dfa/lazy.h"

struct minimal_dfa {
    struct dfa_table table; /* laid out as a lazy one for DFA_ANY_MATCH, with nothing unknown */
    size_t subset_count;    /* states before minimising */
    size_t state_count;
};

/* NULL if the complete DFA has over `max_moves` moves. */
struct minimal_dfa *minimal_dfa_build(const struct nfa *nfa, const struct alphabet *alphabet,
                                      size_t max_moves);
void minimal_dfa_free(struct minimal_dfa *minimal);
