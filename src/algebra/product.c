#include "algebra/product.h"

#include "algebra/subsets.h"

void dfa_complement(struct dfa *dfa)
{
    for (uint32_t state = 0; state < dfa->state_count; state++)
        dfa->accepting[state] = !dfa->accepting[state];
}

bool dfa_product(const struct dfa *left, enum product_operation operation, const struct dfa *right,
                 size_t max_states, struct dfa *product, struct error *error)
{
    struct intern pairs = {0};
    id_vec next = {0};
    VEC(bool) accepting = {0};
    uint32_t pair[] = {left->start, right->start};
    intern_add(&pairs, pair, sizeof pair);
    vec_reserve(&next, 1);
    for (size_t state = 0; state < pairs.keys.count && pairs.keys.count <= max_states; state++) {
        memcpy(pair, pairs.keys.items[state].bytes, sizeof pair);
        vec_push(&accepting,
                 operation == PRODUCT_OR
                     ? left->accepting[pair[0]] || right->accepting[pair[1]]
                     : left->accepting[pair[0]] && right->accepting[pair[1]] == (operation == PRODUCT_AND));
        for (size_t symbol = 0; symbol < left->symbol_count; symbol++) {
            uint32_t moved[] = {dfa_moves(left, pair[0])[symbol], dfa_moves(right, pair[1])[symbol]};
            vec_push(&next, intern_add(&pairs, moved, sizeof moved));
        }
    }
    *product = (struct dfa){(uint32_t)pairs.keys.count, left->symbol_count, 0, next.items, accepting.items};
    intern_free(&pairs);
    if (product->state_count <= max_states)
        return true;
    dfa_free(product);
    return too_many_states(max_states, error);
}
