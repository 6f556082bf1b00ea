#include "nfa/nfa.h"

/* Work still to do: fill in the state `entry`, and add any others needed, to match `id` and then go to
 * `next`. */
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

/* Queues a fragment to be built, and returns its entry state. */
static uint32_t defer(struct nfa *nfa, fragment_vec *pending, regex_id id, uint32_t next)
{
    if (id == REGEX_EPSILON)
        return next;
    uint32_t entry = nfa_add_state(nfa, (struct nfa_state){0});
    vec_push(pending, (struct fragment){id, entry, next});
    return entry;
}

struct nfa nfa_from_regex(const struct regex_pool *pool, regex_id root)
{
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
            break;
        case RE_LOOK:
            state.kind = NFA_LOOK;
            break;
        case RE_CONCAT:
            fragment.next = defer(&nfa, &pending, node.right, fragment.next);
            fragment.id = node.left;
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
    free(nfa->chains);
    nfa->chains = NULL;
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

/* The state that follows `id` in its chain, or 0 if there is none. `nexts` has the answers for the later
 * states. */
static uint32_t next_in_chain(const struct nfa *nfa, const uint32_t *nexts, uint32_t id)
{
    const struct nfa_state *states = nfa->states.items;
    struct nfa_state choice = states[states[id].next];
    if (states[id].kind != NFA_SET || choice.kind != NFA_SPLIT || choice.next <= id)
        return 0;
    struct nfa_state follower = states[choice.next];
    if (follower.kind != NFA_SET || follower.value != states[id].value)
        return 0;
    /* Every state of a chain must leave to the same state, or a later one could accept something more. */
    bool is_last = follower.next == choice.value;
    return is_last || (nexts[choice.next] && states[follower.next].value == choice.value) ? choice.next : 0;
}

static void find_chains(struct nfa *nfa)
{
    size_t count = nfa->states.count;
    uint32_t *nexts = memory_zeroed(count, sizeof *nexts);
    for (uint32_t id = (uint32_t)count - 1; id > 0; id--)
        nexts[id] = next_in_chain(nfa, nexts, id);
    for (uint32_t id = 1; id < count; id++) {
        if (!nexts[id])
            continue;
        if (!nfa->chains)
            nfa->chains = memory_zeroed(count, sizeof *nfa->chains);
        nfa->chains[nexts[id]] = nfa->chains[id] = nfa->chains[id] ? nfa->chains[id] : id;
    }
    free(nexts);
}

struct nfa nfa_for_search(const struct regex_pool *pool, regex_id root)
{
    struct nfa nfa = nfa_from_regex(pool, root);
    find_chains(&nfa);
    return nfa;
}

void nfa_start_in_the_middle(struct nfa *nfa)
{
    size_t count = nfa->states.count;
    nfa->start = nfa_add_state(nfa, (struct nfa_state){NFA_FAIL});
    for (size_t i = 0; i < count; i++) {
        struct nfa_state state = nfa->states.items[i];
        if (state.kind == NFA_SET || state.kind == NFA_ASSERT)
            nfa->start =
                nfa_add_state(nfa, (struct nfa_state){NFA_SPLIT, .value = state.next, .next = nfa->start});
    }
    if (nfa->chains) {
        nfa->chains = memory_resize(nfa->chains, nfa->states.count, sizeof *nfa->chains);
        memset(nfa->chains + count, 0, (nfa->states.count - count) * sizeof *nfa->chains);
    }
}

void nfa_add_move(struct nfa *nfa, uint32_t from, charset_id set, uint32_t to)
{
    struct nfa_state others = nfa->states.items[from];
    to = set == NFA_NO_SET ? to : nfa_add_state(nfa, (struct nfa_state){NFA_SET, false, set, to});
    uint32_t rest = nfa_add_state(nfa, (struct nfa_state){others.kind, false, others.value, others.next});
    nfa->states.items[from] = (struct nfa_state){NFA_SPLIT, others.named, to, rest};
}
