#include "nfa/nfa.h"

/* Make the state `entry`, and any it needs, match `id` and go on to `next`. */
struct fragment {
    regex_id id;
    uint32_t entry, next;
};

typedef VEC(struct fragment) fragment_vec;

uint32_t nfa_add_state(struct nfa *nfa, struct nfa_state state)
{
    vec_push(&nfa->states, state);
    return (uint32_t)nfa->states.count - 1;
}

/* Returns the entry of a fragment that is built later. */
static uint32_t defer(struct nfa *nfa, fragment_vec *pending, regex_id id, uint32_t next)
{
    if (id == REGEX_EPSILON)
        return next;
    uint32_t entry = nfa_add_state(nfa, (struct nfa_state){0});
    vec_push(pending, (struct fragment){id, entry, next});
    return entry;
}

struct nfa nfa_from_regex(const struct regex_pool *pool, regex_id root, enum nfa_direction direction)
{
    bool reversed = direction == NFA_REVERSED;
    struct nfa nfa = {.charsets = pool->charsets};
    fragment_vec pending = {0};
    nfa.start = defer(&nfa, &pending, root, nfa_add_state(&nfa, (struct nfa_state){.kind = NFA_ACCEPT}));
    while (pending.count) {
        struct fragment fragment = vec_pop(&pending);
        struct regex node = regex_get(pool, fragment.id);
        struct nfa_state state = {.kind = NFA_SPLIT, .value = node.left, .next = fragment.next};
        switch (node.kind) {
        case RE_SET:
            state.kind = NFA_SET;
            break;
        case RE_ASSERT:
            state.kind = NFA_ASSERT;
            state.value = reversed ? assertion_reversed((assertion)node.left) : node.left;
            break;
        case RE_CONCAT:
            fragment.next = defer(&nfa, &pending, reversed ? node.left : node.right, fragment.next);
            fragment.id = reversed ? node.right : node.left;
            vec_push(&pending, fragment);
            continue;
        case RE_UNION:
            state.next = defer(&nfa, &pending, node.left, fragment.next);
            state.value = defer(&nfa, &pending, node.right, fragment.next);
            break;
        case RE_STAR:
            state.value = defer(&nfa, &pending, node.left, fragment.entry);
            break;
        default:
            state.kind = NFA_FAIL;
        }
        nfa.states.items[fragment.entry] = state;
    }
    vec_free(&pending);
    return nfa;
}

void nfa_free(struct nfa *nfa)
{
    vec_free(&nfa->states);
}

bool nfa_is_anchored(const struct nfa *nfa)
{
    bool *seen = memory_zeroed(nfa->states.count, sizeof *seen);
    id_vec pending = {0};
    bool anchored = true;
    vec_push(&pending, nfa->start);
    while (anchored && pending.count) {
        uint32_t id = vec_pop(&pending);
        struct nfa_state state = nfa->states.items[id];
        if (seen[id] || state.kind == NFA_FAIL || (state.kind == NFA_ASSERT && state.value == ASSERT_START))
            continue;
        seen[id] = true;
        anchored = state.kind != NFA_SET && state.kind != NFA_ACCEPT;
        vec_push(&pending, state.next);
        if (state.kind == NFA_SPLIT)
            vec_push(&pending, state.value);
    }
    free(seen);
    vec_free(&pending);
    return anchored;
}
