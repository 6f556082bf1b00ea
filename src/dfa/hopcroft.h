/* Minimisation. */
#pragma once

#include "dfa/dfa.h"

/* Groups the states that no input tells apart (Hopcroft, O(kn log n)). The result gives each state
 * its block, numbered in the order of their first states; the caller frees it. */
uint32_t *dfa_hopcroft_blocks(const struct dfa *dfa);

/* Merges those states. The result is minimal if every state of `dfa` can be reached. */
struct dfa dfa_minimize(const struct dfa *dfa);
