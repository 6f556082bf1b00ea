#include "algebra/reverse.h"

struct nfa nfa_reversing(const struct dfa *dfa, const struct symbols *symbols)
{
    struct nfa nfa = {.charsets = symbols->charsets, .start = dfa->state_count};
    for (uint32_t state = 0; state <= dfa->state_count; state++)
        nfa_add_state(&nfa, (struct nfa_state){state == dfa->start ? NFA_ACCEPT : NFA_FAIL});
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        if (dfa->accepting[state])
            nfa_add_move(&nfa, nfa.start, NFA_NO_SET, state);
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++)
            nfa_add_move(&nfa, dfa_moves(dfa, state)[symbol], symbols->sets.items[symbol], state);
    }
    return nfa;
}

static regex_id concat_backwards(struct regex_pool *pool, regex_id first, regex_id second)
{
    return regex_concat(pool, second, first);
}

regex_id regex_reversed(struct regex_pool *pool, regex_id root)
{
    return regex_rebuild(pool, root, (struct regex_makers){concat_backwards, regex_union, regex_star});
}
