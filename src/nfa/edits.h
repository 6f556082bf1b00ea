/* Levenshtein's automaton, for any NFA. */
#pragma once

#include "nfa/nfa.h"

/* No state of the exact NFA becomes more than so many, for each number of edits. */
enum { NFA_STATES_PER_EDITED_STATE = 5 };

/* Accepts each string that is within `edits` insertions, deletions or substitutions of one that `exact`
 * accepts. A symbol that is put in is one of the set `any`. Assertions are about the edited string. */
struct nfa nfa_with_edits(const struct nfa *exact, unsigned edits, charset_id any);
