#include "report/value_counts.h"

enum { SLOT_COUNT = 1 << VALUE_SLOT_BITS };

bool value_counts_flush(struct value_counts *counts)
{
    uint32_t places[VALUES_IN_A_BATCH];
    bool has_room = true;
    if (!counts->slots)
        counts->slots = memory_zeroed(SLOT_COUNT, sizeof *counts->slots);
    for (size_t i = 0; i < counts->batch_size; i++) {
        places[i] = (uint32_t)cache_index(hash_mix(hash_seed + counts->batch[i].group, counts->batch[i].text),
                                          VALUE_SLOT_BITS);
        __builtin_prefetch(&counts->slots[places[i]]);
    }
    for (size_t i = 0; i < counts->batch_size; i++) {
        struct value_count value = counts->batch[i];
        struct value_count *slot;
        for (uint32_t at = places[i];
             (slot = &counts->slots[at])->text != value.text || slot->group != value.group;
             at = (at + 1) % SLOT_COUNT) {
            if (!slot->text) {
                *slot = (struct value_count){value.text, value.group, 0};
                vec_push(&counts->used, at);
                break;
            }
        }
        has_room &= ++slot->count < UINT32_MAX - VALUES_IN_A_BATCH;
    }
    counts->batch_size = 0;
    return has_room && counts->used.count < SLOT_COUNT / 2;
}

void value_counts_empty(struct value_counts *counts)
{
    while (counts->used.count)
        counts->slots[vec_pop(&counts->used)].text = 0;
    intern_free(&counts->groups);
}

void value_counts_free(struct value_counts *counts)
{
    intern_free(&counts->groups);
    free(counts->slots);
    vec_free(&counts->used);
}
