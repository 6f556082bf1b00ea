/* Levenshtein's automaton, for any NFA. */
#pragma once

#include "nfa/nfa.h"

/* In each layer, one state of the exact NFA becomes at most this many. */
enum { NFA_STATES_PER_EDITED_STATE = 5 };

/* An NFA that accepts each string within `edits` insertions, deletions or substitutions of one that `exact`
 * accepts. An inserted or substituted symbol may be any of the set `any`. Assertions apply to the edited
 * string. */
struct nfa nfa_with_edits(const struct nfa *exact, unsigned edits, charset_id any);
