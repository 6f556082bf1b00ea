/* How often each short value has occurred in each group. Most numbers in a log are short and repeat, so
 * --summary counts their texts first and parses each only once. A zeroed one is empty. */
#pragma once

#include "base/hash.h"
#include "base/intern.h"

enum { VALUE_SLOT_BITS = 16, VALUES_IN_A_BATCH = 64 };

struct value_count {
    uint64_t text; /* from text_packed; 0 in a free slot */
    uint32_t group, count;
};

struct value_counts {
    struct intern groups;
    struct value_count *slots;
    id_vec used; /* the slots that are not free */

    /* The slots do not fit the level 1 cache, so values are prefetched and looked up in batches. */
    struct value_count batch[VALUES_IN_A_BATCH];
    size_t batch_size;
};

/* Adds the batch to the slots. False if they are full, and must be emptied before the next value is added. */
bool value_counts_flush(struct value_counts *counts);

/* Adds one value, which is from text_packed. The result is as for value_counts_flush. */
static inline bool value_counts_add(struct value_counts *counts, struct slice group, uint64_t text)
{
    counts->batch[counts->batch_size++] =
        (struct value_count){text, intern_add(&counts->groups, group.bytes, group.size), 1};
    return counts->batch_size < VALUES_IN_A_BATCH || value_counts_flush(counts);
}

/* Call value_counts_flush first. */
void value_counts_empty(struct value_counts *counts);
void value_counts_free(struct value_counts *counts);
