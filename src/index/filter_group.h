/* The filters of a group of blocks, stored bit-sliced: for each slot in turn, one bit from each block. So
 * asking the whole group about one slot takes one short read. */
#pragma once

#include "index/block_filter.h"
#include "index/pages.h"
#include "syntax/requirement.h"

enum { GROUP_BLOCKS = 1024 };

/* A bit for each block of a group. */
struct block_set {
    uint64_t words[GROUP_BLOCKS / 64];
};

static inline size_t filter_group_size(size_t blocks)
{
    return blocks * sizeof(struct block_filter);
}

/* Returns where it starts. */
uint64_t filter_group_write(struct page_file *file, const struct block_filter *filters, size_t count);

/* The other way. False if the file is damaged. */
bool filter_group_read(const struct page_file *file, uint64_t start, struct block_filter *filters,
                       size_t count);

/* Takes out of the set the blocks that cannot meet the requirement. False if the file is damaged. */
bool filter_group_narrow(const struct page_file *file, uint64_t start, size_t count,
                         const struct requirement *requirement, struct block_set *blocks);
