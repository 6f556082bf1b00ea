/* Reading strings backwards. */
#pragma once

#include "algebra/table.h"
#include "regex/regex.h"

/* An NFA for the reverses of the strings that the DFA accepts. */
struct nfa nfa_reversing(const struct dfa *dfa, const struct symbols *symbols);

/* The expression must have no assertion. */
regex_id regex_reversed(struct regex_pool *pool, regex_id root);
