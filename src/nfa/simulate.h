/* Moving a set of NFA states over one symbol. The subset construction and the search without a cache both use
 * this step.
 *
 * A set is closed under ε, except that it stops at assertions and look-around, since those cannot be decided
 * until the next symbol is known. It lists only the states that can matter: those that read, assert or
 * accept, and those that are named. */
#pragma once

#include "nfa/nfa.h"

struct simulation {
    const struct nfa *nfa;
    uint32_t *marks; /* for each state, the last generation that reached it */
    uint32_t generation;
    uint32_t
        *earliest_in_chain; /* for each chain marked in this generation, its earliest member in the set */
    id_vec pending, passed;
    id_vec start; /* the closure of the start state */
};

struct nfa_input {
    enum side before, after; /* `after` is SIDE_EDGE at the end, where there is no symbol */
    uint32_t symbol;
    bool restart;                                     /* a match may also start here */
    bool (*look_holds)(void *context, uint32_t look); /* needed only if the NFA has look-around */
    void *context;
};

void simulation_init(struct simulation *simulation, const struct nfa *nfa);
void simulation_free(struct simulation *simulation);

/* Appends to `next` the states that follow `states`, in no order. True if a match ends before the symbol. */
bool simulation_step(struct simulation *simulation, const uint32_t *states, size_t count,
                     struct nfa_input input, id_vec *next);

/* Appends the closure of one state. */
void simulation_closure(struct simulation *simulation, uint32_t state, id_vec *closure);

/* Keeps only the earliest member of each chain (see nfa.h) among `count` states. Returns how many states are
 * left. */
size_t simulation_drop_subsumed(struct simulation *simulation, uint32_t *states, size_t count);
