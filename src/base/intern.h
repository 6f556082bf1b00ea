/* Numbers distinct byte strings 0, 1, 2… in the order they are first seen. A zeroed table is empty. */
#pragma once

#include "base/arena.h"
#include "base/bytes.h"

#define INTERN_ABSENT UINT32_MAX

struct intern {
    VEC(struct slice) keys; /* by number; the bytes are copies that never move, aligned to 8 */
    struct arena arena;
    uint64_t *slots;
    size_t slot_count;
    size_t key_bytes;
};

/* Returns the key's number. The key was new if that equals the count of keys before the call. */
uint32_t intern_add(struct intern *table, const void *key, size_t size);
/* The key's number, or INTERN_ABSENT. */
uint32_t intern_find(const struct intern *table, const void *key, size_t size);
void intern_reserve(struct intern *table, size_t keys); /* avoids regrowing, if the number of keys is known */
size_t intern_memory(const struct intern *table);
void intern_free(struct intern *table);
