/* Whether one rule selects every line that another does. A rule is searched for within the line, so
 * these are the search's own lazy DFAs, and only the part of their product that is needed is built. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "dfa/lazy.h"

struct rule {
    struct nfa nfa;
    struct lazy_dfa lazy;
    id_vec example; /* a shortest line that it selects, as classes */
    bool selects_any;
};

/* The rule takes over the NFA, and must not move. It is to be freed either way. */
bool rule_init(struct rule *rule, struct nfa nfa, const struct symbols *symbols, size_t max_states,
               struct error *error);
void rule_free(struct rule *rule);

bool rule_covers(struct rule *wide, struct rule *narrow, const struct symbols *symbols, size_t max_states,
                 bool *covers, struct error *error);
