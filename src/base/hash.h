/* Hashing. The seed differs in each run, so a log cannot be written to collide. */
#pragma once

#include "base/bytes.h"

#define HASH_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

extern uint64_t hash_seed;

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    return folded_product(hash ^ word, HASH_MULTIPLIER);
}

/* A hash with a given seed. It is the same in every run and on every machine, which the index's checksums
 * rely on. */
static inline uint64_t hash_bytes_from(uint64_t seed, const uint8_t *bytes, size_t size)
{
    uint64_t hash = hash_mix(seed, size);
    uint64_t last = 0;
    if (size >= 8) {
        for (size_t i = 0; i + 8 < size; i += 8)
            hash = hash_mix(hash, load_u64(bytes + i));
        last = load_u64(bytes + size - 8);
    } else {
        for (size_t i = 0; i < size; i++)
            last = last << 8 | bytes[i];
    }
    return hash_mix(hash, last) * HASH_MULTIPLIER;
}

static inline uint64_t hash_bytes(const uint8_t *bytes, size_t size)
{
    return hash_bytes_from(hash_seed, bytes, size);
}

enum { LONGEST_PACKED_TEXT = 7 };

/* Packs a text of at most LONGEST_PACKED_TEXT bytes, with its size, into one word. Different texts give
 * different words, and none gives 0. The text must have TEXT_PADDING after it. */
static inline uint64_t text_packed(struct slice text)
{
    return (load_u64(text.bytes) & ((UINT64_C(1) << 8 * text.size) - 1)) | (uint64_t)(text.size + 1)
                                                                               << 8 * LONGEST_PACKED_TEXT;
}

/* The inverse of text_packed. The text is written to `room`. */
static inline struct slice text_unpacked(uint64_t word, uint8_t room[static sizeof word])
{
    for (size_t i = 0; i < sizeof word; i++)
        room[i] = (uint8_t)(word >> 8 * i);
    return (struct slice){room, room[LONGEST_PACKED_TEXT] - (size_t)1};
}

/* The word's slot in a table of 2 ** `bits` slots. Unless a collision costs only a cache miss, the word must
 * have hash_seed mixed in. */
static inline size_t cache_index(uint64_t word, unsigned bits)
{
    return (size_t)(word * HASH_MULTIPLIER >> (64 - bits));
}
