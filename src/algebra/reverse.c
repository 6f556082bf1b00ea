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

regex_id regex_reversed(struct regex_pool *pool, regex_id root)
{
    /* An operand's number is less than its parent's, so counting up visits the leaves first. */
    regex_id *reversed = memory_zeroed(root + 1, sizeof *reversed);
    for (regex_id id = 0; id <= root; id++) {
        struct regex node = regex_get(pool, id);
        reversed[id] = node.kind == RE_CONCAT  ? regex_concat(pool, reversed[node.right], reversed[node.left])
                       : node.kind == RE_UNION ? regex_union(pool, reversed[node.left], reversed[node.right])
                       : node.kind == RE_STAR  ? regex_star(pool, reversed[node.left])
                                               : id;
    }
    root = reversed[root];
    free(reversed);
    return root;
}
