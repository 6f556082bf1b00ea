/* The subset construction on whole strings, by the code that the search runs, and its working. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "dfa/complete.h"

/* Fails with the message for a construction that has passed its limit. */
bool too_many_states(size_t max_states, struct error *error);

bool dfa_from_nfa(const struct nfa *nfa, const struct symbols *symbols, size_t max_states, struct dfa *dfa,
                  struct error *error);

/* The DFA of a table, with names for its states: a deterministic table's own, in its order, and otherwise
 * letters. With `working`, appends each ε-closure and subset as it is found. */
bool dfa_from_table(const struct state_table *table, const struct symbols *symbols, size_t max_states,
                    struct dfa *dfa, struct intern *names, byte_vec *working, struct error *error);

/* Runs the NFA on `text`. With `names`, which are those of its table, appends each step to `working`. */
bool nfa_accepts(const struct nfa *nfa, const struct symbols *symbols, struct slice text,
                 const struct intern *names, byte_vec *working);
