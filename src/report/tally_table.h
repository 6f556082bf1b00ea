/* Distinct texts with their counts, at about 24 bytes for each beside the text. A zeroed table is empty. */
#pragma once

#include "base/arena.h"
#include "base/bytes.h"

struct __attribute__((packed)) tally_entry {
    uint64_t count;
    uint32_t size;
    uint8_t text[];
};

struct tally_table {
    struct arena arena;
    uint8_t *room; /* where the next entries go, packed */
    size_t room_size;
    struct tally_entry **entries; /* an open-addressed hash table, with NULL in the free slots */
    uint8_t *tags; /* a byte of each entry's hash, so that most probes need not read the entry */
    size_t slot_count, count;
    size_t held; /* an estimate of its memory, in bytes, that depends only on which texts it has */
};

/* The text must be under 4 GiB. */
void tally_table_add(struct tally_table *table, struct slice text, uint64_t count);

/* Adds all of `other`, and frees it. */
void tally_table_merge(struct tally_table *table, struct tally_table *other);

/* The entry in a slot, or NULL. It is valid only before sorting, and quickest if the slots are taken in
 * order. */
static inline const struct tally_entry *tally_table_at(const struct tally_table *table, size_t slot)
{
    enum { AHEAD = 16 };
    __builtin_prefetch(table->entries[size_min(slot + AHEAD, table->slot_count - 1)]);
    return table->entries[slot];
}

/* Puts the `count` entries first, most frequent first and ties in byte order. Nothing can be added
 * afterwards. */
void tally_table_sort(struct tally_table *table);
void tally_table_free(struct tally_table *table);
