/* The signatures of a group of blocks, stored bit-sliced: for each slot in turn, one bit from each block. So
 * asking the whole group about one slot takes one short read. */
#pragma once

#include "index/sectors.h"
#include "index/signature.h"
#include "syntax/requirement.h"

enum { GROUP_BLOCKS = 1024 };

/* A bit for each block of a group. */
struct block_set {
    uint64_t words[GROUP_BLOCKS / 64];
};

static inline size_t signature_group_size(size_t blocks)
{
    return blocks * sizeof(struct signature);
}

/* Appends the signatures to the file, and returns where they start. */
uint64_t signature_group_write(struct sector_file *file, const struct signature *signatures, size_t count);

/* Reads them back. False if the file is damaged. */
bool signature_group_read(const struct sector_file *file, uint64_t start, struct signature *signatures,
                          size_t count);

/* Takes out of the set the blocks that cannot meet the requirement. False if the file is damaged. */
bool signature_group_narrow(const struct sector_file *file, uint64_t start, size_t count,
                            const struct requirement *requirement, struct block_set *blocks);
