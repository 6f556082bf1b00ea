/* Running the subset construction to its end. */
#pragma once

#include "dfa/dfa.h"
#include "dfa/lazy.h"

struct completion {
    struct dfa dfa;
    id_vec origins; /* for each state, the lazy DFA's state that it came from */
};

/* Builds, breadth first, every state that `roots` reach by the given columns, which become the symbols 0, 1,
 * 2… The first root is the start. Under DFA_ANY_MATCH only the MATCH row accepts; otherwise the states where
 * the text may end do. False, with nothing to free, if that takes over `max_states` states or overflows the
 * cache. */
bool dfa_complete(struct lazy_dfa *lazy, const id_vec *roots, const id_vec *columns, size_t max_states,
                  struct completion *completion);

/* The complete DFA's state for the lazy state `origin`, which must have been reached. */
uint32_t completion_state(const struct completion *completion, uint32_t origin);
void completion_free(struct completion *completion);
