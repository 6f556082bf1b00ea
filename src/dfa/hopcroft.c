#include "dfa/hopcroft.h"

#include <string.h>

/* A block's states are members[first..end), and those marked so far members[first..marked). */
struct block {
    uint32_t first, marked, end;
};

struct partition {
    uint32_t *members, *place_of, *block_of;
    VEC(struct block) blocks;
    id_vec touched;
};

static void mark(struct partition *partition, uint32_t state)
{
    struct block *block = &partition->blocks.items[partition->block_of[state]];
    if (block->marked == block->first)
        vec_push(&partition->touched, partition->block_of[state]);
    uint32_t displaced = partition->members[block->marked];
    partition->members[partition->place_of[state]] = displaced;
    partition->place_of[displaced] = partition->place_of[state];
    partition->members[block->marked] = state;
    partition->place_of[state] = block->marked++;
}

/* The smaller side of each partly marked block becomes a new block. */
static void split_marked(struct partition *partition)
{
    while (partition->touched.count) {
        struct block *block = &partition->blocks.items[vec_pop(&partition->touched)];
        struct block inside = {block->first, block->first, block->marked};
        struct block outside = {block->marked, block->marked, block->end};
        bool inside_is_larger = inside.end - inside.first >= outside.end - outside.first;
        struct block smaller = inside_is_larger ? outside : inside;
        *block = inside_is_larger ? inside : outside;
        if (smaller.first == smaller.end)
            continue;
        for (uint32_t i = smaller.first; i < smaller.end; i++)
            partition->block_of[partition->members[i]] = (uint32_t)partition->blocks.count;
        vec_push(&partition->blocks, smaller);
    }
}

uint32_t *dfa_hopcroft_blocks(const struct dfa *dfa)
{
    uint32_t count = dfa->state_count;
    struct partition partition = {
        .members = memory_zeroed(count, sizeof(uint32_t)),
        .place_of = memory_zeroed(count, sizeof(uint32_t)),
        .block_of = memory_zeroed(count, sizeof(uint32_t)),
    };
    vec_push(&partition.blocks, (struct block){0, 0, count});
    for (uint32_t state = 0; state < count; state++)
        partition.members[state] = partition.place_of[state] = state;
    for (uint32_t state = 0; state < count; state++)
        if (dfa->accepting[state])
            mark(&partition, state);
    split_marked(&partition);

    /* Each new block is the smaller half of its parent, and that is the only half Hopcroft needs as a
     * splitter: so the work list is simply the blocks after the first, in the order they were made. */
    struct predecessors inverse = dfa_predecessors(dfa);
    uint32_t *splitter = memory_zeroed(count, sizeof *splitter);
    for (size_t next = 1; next < partition.blocks.count; next++) {
        struct block block = partition.blocks.items[next];
        size_t size = block.end - block.first;
        memcpy(splitter, partition.members + block.first, size * sizeof *splitter);
        for (size_t symbol = 0; symbol < dfa->symbol_count; symbol++) {
            const uint32_t *first = inverse.first + symbol * count;
            for (size_t i = 0; i < size; i++)
                for (uint32_t j = first[splitter[i]]; j < first[splitter[i] + 1]; j++)
                    mark(&partition, inverse.sources[j]);
            split_marked(&partition);
        }
    }
    free(splitter);
    predecessors_free(&inverse);
    free(partition.members);
    free(partition.place_of);
    vec_free(&partition.blocks);
    vec_free(&partition.touched);
    dfa_order_blocks(partition.block_of, count);
    return partition.block_of;
}

struct dfa dfa_minimize(const struct dfa *dfa)
{
    uint32_t *block_of = dfa_hopcroft_blocks(dfa);
    struct dfa minimal = dfa_quotient(dfa, block_of);
    free(block_of);
    return minimal;
}
