/* Whether one rule selects every line that another does: language inclusion. A rule is searched for within
 * the line, so its automaton is the search's own lazy DFA. Only as much of the two DFAs' product is built as
 * the answer needs. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "dfa/lazy.h"

struct rule_dfa {
    struct nfa nfa;
    struct lazy_dfa lazy;
    id_vec example; /* a shortest line that it selects, as classes of symbols, last first */
    bool selects_any;
};

/* The rule takes ownership of the NFA, and must not be moved. It must be freed even if this fails. */
bool rule_dfa_init(struct rule_dfa *rule, struct nfa nfa, const struct symbols *symbols, size_t max_states,
                   struct error *error);
void rule_dfa_free(struct rule_dfa *rule);

bool rule_includes(struct rule_dfa *wide, struct rule_dfa *narrow, const struct symbols *symbols,
                   size_t max_states, bool *includes, struct error *error);
