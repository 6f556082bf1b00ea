#include "nfa/simulate.h"

/* Unmarks every state in constant time, by starting a new generation. */
static void forget_marks(struct simulation *simulation)
{
    if (++simulation->generation == 0) {
        memset(simulation->marks, 0, simulation->nfa->states.count * sizeof *simulation->marks);
        simulation->generation = 1;
    }
}

/* Appends the unmarked states that ε-moves lead to from `id`. With `input`, assertions are decided, and
 * passed if they hold. Without it, they are listed as members. */
static inline void follow(struct simulation *simulation, uint32_t id, const struct nfa_input *input,
                          id_vec *out)
{
    for (;;) {
        const struct nfa_state *state = &simulation->nfa->states.items[id];
        if (simulation->marks[id] != simulation->generation) {
            simulation->marks[id] = simulation->generation;
            bool passes =
                state->kind >= NFA_EMPTY ||
                (state->kind == NFA_ASSERT && input &&
                 assertion_holds((assertion)state->value, input->before, input->after)) ||
                (state->kind == NFA_LOOK && input && input->look_holds(input->context, state->value));
            if (state->named || (!passes && state->kind != NFA_FAIL))
                vec_push(out, id);
            if (state->kind == NFA_SPLIT)
                vec_push(&simulation->pending, state->value);
            if (passes) {
                id = state->next;
                continue;
            }
        }
        if (simulation->pending.count == 0)
            return;
        id = vec_pop(&simulation->pending);
    }
}

void simulation_closure(struct simulation *simulation, uint32_t state, id_vec *closure)
{
    forget_marks(simulation);
    follow(simulation, state, NULL, closure);
}

void simulation_init(struct simulation *simulation, const struct nfa *nfa)
{
    *simulation =
        (struct simulation){.nfa = nfa, .marks = memory_zeroed(nfa->states.count, sizeof(uint32_t))};
    if (nfa->chains)
        simulation->earliest_in_chain =
            memory_zeroed(nfa->states.count, sizeof *simulation->earliest_in_chain);
    simulation_closure(simulation, nfa->start, &simulation->start);
}

void simulation_free(struct simulation *simulation)
{
    free(simulation->marks);
    free(simulation->earliest_in_chain);
    vec_free(&simulation->pending);
    vec_free(&simulation->passed);
    vec_free(&simulation->start);
}

/* Decides the assertions among `states`, and lists in `passed` the states behind those that hold. */
static void pass_assertions(struct simulation *simulation, const uint32_t *states, size_t count,
                            const struct nfa_input *input)
{
    for (size_t i = 0; i < count; i++) {
        enum nfa_kind kind = simulation->nfa->states.items[states[i]].kind;
        if (kind == NFA_ASSERT || kind == NFA_LOOK)
            follow(simulation, states[i], input, &simulation->passed);
    }
}

/* Appends the states that reading the symbol leads to. True if one of `states` accepts. */
static bool read_symbol(struct simulation *simulation, const uint32_t *states, size_t count,
                        const struct nfa_input *input, id_vec *next)
{
    const struct nfa *nfa = simulation->nfa;
    bool accepts = false;
    for (size_t i = 0; i < count; i++) {
        const struct nfa_state *state = &nfa->states.items[states[i]];
        accepts |= state->kind == NFA_ACCEPT;
        if (state->kind == NFA_SET && input->after != SIDE_EDGE &&
            charset_has(charset_get(nfa->charsets, state->value), input->symbol))
            follow(simulation, state->next, NULL, next);
    }
    return accepts;
}

bool simulation_step(struct simulation *simulation, const uint32_t *states, size_t count,
                     struct nfa_input input, id_vec *next)
{
    size_t restarts = input.restart ? simulation->start.count : 0;
    simulation->passed.count = 0;
    forget_marks(simulation);
    pass_assertions(simulation, states, count, &input);
    pass_assertions(simulation, simulation->start.items, restarts, &input);

    forget_marks(simulation);
    bool accepts = read_symbol(simulation, states, count, &input, next);
    accepts |= read_symbol(simulation, simulation->start.items, restarts, &input, next);
    accepts |= read_symbol(simulation, simulation->passed.items, simulation->passed.count, &input, next);
    return accepts;
}

size_t simulation_drop_subsumed(struct simulation *simulation, uint32_t *states, size_t count)
{
    const uint32_t *chains = simulation->nfa->chains;
    if (!chains)
        return count;
    forget_marks(simulation);
    for (size_t i = 0; i < count; i++) {
        uint32_t chain = chains[states[i]];
        if (simulation->marks[chain] != simulation->generation ||
            states[i] < simulation->earliest_in_chain[chain])
            simulation->earliest_in_chain[chain] = states[i];
        simulation->marks[chain] = simulation->generation;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!chains[states[i]] || simulation->earliest_in_chain[chains[states[i]]] == states[i])
            states[kept++] = states[i];
    return kept;
}
