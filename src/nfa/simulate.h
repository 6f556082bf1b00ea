/* Moving a set of NFA states over one symbol. The subset construction and the search without a
 * cache are both this step.
 *
 * A set is closed under ε, but stops at assertions, which wait for the next symbol. It lists only
 * the states that can matter: those that read, assert or accept, and those that are named. */
#pragma once

#include "nfa/nfa.h"

struct simulation {
    const struct nfa *nfa;
    uint32_t *marks; /* by state: the last generation to reach it */
    uint32_t generation;
    id_vec pending, passed;
    id_vec start; /* the closure of the start state */
};

struct nfa_input {
    enum side before, after; /* `after` is SIDE_EDGE at the end, where there is no symbol */
    uint32_t symbol;
    bool restart; /* a match may also start here */
};

void simulation_init(struct simulation *simulation, const struct nfa *nfa);
void simulation_free(struct simulation *simulation);

/* Appends to `next` the states that follow `states`, in no order. True if a match ends before the symbol. */
bool simulation_step(struct simulation *simulation, const uint32_t *states, size_t count,
                     struct nfa_input input, id_vec *next);

/* Appends the closure of one state. */
void simulation_closure(struct simulation *simulation, uint32_t state, id_vec *closure);
