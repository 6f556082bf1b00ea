/* The subset construction for whole strings, and the printing of its steps. It is done by the same lazy DFA
 * that the search runs. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "dfa/complete.h"

/* Fails with the message for a construction that has passed its limit. */
bool too_many_states(size_t max_states, struct error *error);

bool dfa_from_nfa(const struct nfa *nfa, const struct symbols *symbols, size_t max_states, struct dfa *dfa,
                  struct error *error);

/* The DFA of a table, and names for its states. A deterministic table keeps its names and their order; any
 * other gets letters. With `working`, each ε-closure and subset is printed there as it is found. */
bool dfa_from_table(const struct state_table *table, const struct symbols *symbols, size_t max_states,
                    struct dfa *dfa, struct intern *names, byte_vec *working, struct error *error);

/* Runs the NFA on `text`. If `names` has the names of its table's states, each step is printed to
 * `working`. */
bool nfa_accepts(const struct nfa *nfa, const struct symbols *symbols, struct slice text,
                 const struct intern *names, byte_vec *working);
