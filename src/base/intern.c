#include "base/intern.h"

#include "base/hash.h"

/* A slot holds the top half of the key's hash above its number plus one, so most probes and all
 * growth leave the keys themselves untouched. */
#define HASH_HALF UINT64_C(0xffffffff00000000)

/* The slot that holds the key, or the empty one where it belongs (linear probing). */
static uint64_t *find_slot(const struct intern *table, uint64_t hash, struct slice key)
{
    size_t mask = table->slot_count - 1;
    for (size_t i = (size_t)(hash >> 32) & mask;; i = (i + 1) & mask) {
        uint64_t *slot = &table->slots[i];
        if (!*slot ||
            (!((*slot ^ hash) & HASH_HALF) && slice_equals(table->keys.items[(uint32_t)*slot - 1], key)))
            return slot;
    }
}

void intern_reserve(struct intern *table, size_t keys)
{
    size_t count = size_max(table->slot_count, 32);
    while (count < 2 * keys)
        count *= 2;
    uint64_t *slots = memory_zeroed(count, sizeof *slots);
    for (size_t old = 0; old < table->slot_count; old++) {
        if (!table->slots[old])
            continue;
        size_t i = (size_t)(table->slots[old] >> 32) & (count - 1);
        while (slots[i])
            i = (i + 1) & (count - 1);
        slots[i] = table->slots[old];
    }
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
}

uint32_t intern_add(struct intern *table, const void *key, size_t size)
{
    if (2 * table->keys.count >= table->slot_count)
        intern_reserve(table, table->keys.count + 1);
    uint64_t hash = hash_bytes(key, size);
    uint64_t *slot = find_slot(table, hash, (struct slice){size ? key : "", size});
    if (!*slot) {
        vec_push(&table->keys, (struct slice){arena_copy(&table->arena, key, size), size});
        table->key_bytes += size;
        *slot = (hash & HASH_HALF) | table->keys.count;
    }
    return (uint32_t)*slot - 1;
}

uint32_t intern_find(const struct intern *table, const void *key, size_t size)
{
    if (table->slot_count == 0)
        return INTERN_ABSENT;
    return (uint32_t)*find_slot(table, hash_bytes(key, size), (struct slice){key, size}) - 1;
}

size_t intern_memory(const struct intern *table)
{
    return table->key_bytes + table->keys.count * (sizeof(struct slice) + 8) +
           table->slot_count * sizeof *table->slots;
}

void intern_free(struct intern *table)
{
    vec_free(&table->keys);
    arena_free(&table->arena);
    free(table->slots);
    *table = (struct intern){0};
}
