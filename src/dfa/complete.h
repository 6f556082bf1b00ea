/* Running the subset construction to its end. */
#pragma once

#include "dfa/dfa.h"
#include "dfa/lazy.h"

struct completion {
    struct dfa dfa;
    id_vec origins; /* by state: the lazy DFA's state */
};

/* Builds, breadth first, all that `roots` reach by the given columns, which become symbols 0, 1, 2…
 * The first root is the start. Under DFA_ANY_MATCH only MATCH accepts; otherwise the states where
 * the text may end do. False, with nothing to free, past `max_states` or the cache's budget. */
bool dfa_complete(struct lazy_dfa *lazy, const id_vec *roots, const id_vec *columns, size_t max_states,
                  struct completion *completion);

/* The completed state for a lazy state that was reached. */
uint32_t completion_state(const struct completion *completion, uint32_t origin);
void completion_free(struct completion *completion);
