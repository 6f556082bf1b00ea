/* There is one copy of the NFA, a layer, for each number of edits made so far. An edit leads to the next
 * layer: an insertion reads a symbol and stays at its state, a substitution reads one and moves on, and a
 * deletion only moves on. */
#include "nfa/edits.h"

/* In a layer that allows another edit, a state that reads a symbol becomes five. These are their offsets from
 * the first. An assertion or an accepting state allows only an insertion, and has only the first three. */
enum { ENTRY, EXACT_MOVE, EDIT_BY_READING, EITHER_EDIT, AFTER_READING };

static uint32_t states_for(enum nfa_kind kind, bool may_edit)
{
    if (may_edit && kind == NFA_SET)
        return NFA_STATES_PER_EDITED_STATE;
    return may_edit && (kind == NFA_ASSERT || kind == NFA_ACCEPT) ? EITHER_EDIT : 1;
}

static struct nfa_state split(uint32_t first, uint32_t second)
{
    return (struct nfa_state){NFA_SPLIT, .next = first, .value = second};
}

/* The one accepting state, which all the layers share. */
enum { ACCEPTING };

/* Adds the states that stand for the exact NFA's state `id` in one layer. `layer` and `below` map the exact
 * NFA's states to their entries in this layer and the next; `below` is NULL in the last layer. */
static void add_state(struct nfa *nfa, struct nfa_state state, uint32_t id, const uint32_t *layer,
                      const uint32_t *below, charset_id any)
{
    uint32_t entry = layer[id];
    uint32_t count = states_for(state.kind, below);
    bool is_set = state.kind == NFA_SET;
    if (count > 1)
        nfa_add_state(nfa, split(entry + EXACT_MOVE, entry + (is_set ? EITHER_EDIT : EDIT_BY_READING)));
    nfa_add_state(nfa, state.kind == NFA_ACCEPT ? (struct nfa_state){NFA_EMPTY, .next = ACCEPTING}
                       : state.kind == NFA_SPLIT
                           ? split(layer[state.next], layer[state.value])
                           : (struct nfa_state){state.kind, false, state.value, layer[state.next]});
    if (!below || count == 1)
        return;
    nfa_add_state(nfa, (struct nfa_state){NFA_SET, false, any, is_set ? entry + AFTER_READING : below[id]});
    if (is_set) {
        nfa_add_state(nfa, split(entry + EDIT_BY_READING, below[state.next]));
        nfa_add_state(nfa, split(below[id], below[state.next]));
    }
}

/* A state has more edits left than its copies in later layers, so it accepts all that they do. The copies
 * therefore make a chain, as nfa.h describes. */
static void add_chains(struct nfa *nfa, const struct nfa *exact, unsigned edits, const uint32_t *entries)
{
    size_t count = exact->states.count;
    nfa->chains = memory_zeroed(nfa->states.count, sizeof *nfa->chains);
    for (size_t id = 0; id < count; id++) {
        if (states_for(exact->states.items[id].kind, true) == 1)
            continue;
        for (size_t layer = 0; layer < edits; layer++)
            for (uint32_t move = EXACT_MOVE; move <= EDIT_BY_READING; move++)
                nfa->chains[entries[layer * count + id] + move] = entries[id] + move;
        nfa->chains[entries[edits * count + id]] = entries[id] + EXACT_MOVE;
    }
}

struct nfa nfa_with_edits(const struct nfa *exact, unsigned edits, charset_id any)
{
    size_t count = exact->states.count;
    uint32_t *entries = memory_zeroed((edits + 1) * count, sizeof *entries);
    entries[0] = ACCEPTING + 1;
    for (size_t i = 1; i < (edits + 1) * count; i++)
        entries[i] =
            entries[i - 1] + states_for(exact->states.items[(i - 1) % count].kind, i - 1 < edits * count);
    struct nfa nfa = {exact->charsets, .start = entries[exact->start]};
    nfa_add_state(&nfa, (struct nfa_state){NFA_ACCEPT});
    for (size_t layer = 0; layer <= edits; layer++)
        for (uint32_t id = 0; id < count; id++)
            add_state(&nfa, exact->states.items[id], id, entries + layer * count,
                      layer < edits ? entries + (layer + 1) * count : NULL, any);
    add_chains(&nfa, exact, edits, entries);
    free(entries);
    return nfa;
}
