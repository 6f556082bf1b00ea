#include "dfa/dfa.h"

struct dfa dfa_new(size_t state_count, size_t symbol_count)
{
    return (struct dfa){
        .state_count = (uint32_t)state_count,
        .symbol_count = (uint32_t)symbol_count,
        .next = memory_zeroed(state_count * symbol_count, sizeof(uint32_t)),
        .accepting = memory_zeroed(state_count, sizeof(bool)),
    };
}

void dfa_free(struct dfa *dfa)
{
    free(dfa->next);
    free(dfa->accepting);
    *dfa = (struct dfa){0};
}

struct dfa dfa_quotient(const struct dfa *dfa, const uint32_t *block_of)
{
    size_t blocks = 0;
    for (uint32_t state = 0; state < dfa->state_count; state++)
        blocks = size_max(blocks, block_of[state] + 1);
    struct dfa quotient = dfa_new(blocks, dfa->symbol_count);
    quotient.start = block_of[dfa->start];
    for (uint32_t state = 0; state < dfa->state_count; state++) {
        quotient.accepting[block_of[state]] = dfa->accepting[state];
        for (uint32_t symbol = 0; symbol < dfa->symbol_count; symbol++)
            dfa_moves(&quotient, block_of[state])[symbol] = block_of[dfa_moves(dfa, state)[symbol]];
    }
    return quotient;
}

void dfa_order_blocks(uint32_t *block_of, size_t count)
{
    uint32_t *numbers = memory_zeroed(count, sizeof *numbers);
    uint32_t used = 0;
    for (size_t state = 0; state < count; state++) {
        if (!numbers[block_of[state]])
            numbers[block_of[state]] = ++used;
        block_of[state] = numbers[block_of[state]] - 1;
    }
    free(numbers);
}

struct predecessors dfa_predecessors(const struct dfa *dfa)
{
    size_t count = dfa->state_count;
    size_t moves = count * dfa->symbol_count;
    struct predecessors inverse = {memory_zeroed(moves + 2, sizeof(uint32_t)),
                                   memory_zeroed(moves, sizeof(uint32_t))};
    /* A counting sort. The counts are stored two places on, so that the last pass leaves each entry at the
     * start of its list. */
    for (uint32_t state = 0; state < count; state++)
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++)
            inverse.first[symbol * count + dfa_moves(dfa, state)[symbol] + 2]++;
    for (size_t i = 2; i < moves + 2; i++)
        inverse.first[i] += inverse.first[i - 1];
    for (uint32_t state = 0; state < count; state++)
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++)
            inverse.sources[inverse.first[symbol * count + dfa_moves(dfa, state)[symbol] + 1]++] = state;
    return inverse;
}

void predecessors_free(struct predecessors *inverse)
{
    free(inverse->first);
    free(inverse->sources);
}
