/* Hashing. The seed differs in each run, so a log cannot be written to collide. */
#pragma once

#include "base/bytes.h"

#define HASH_MULTIPLIER UINT64_C(0x9e3779b97f4a7c15)

extern uint64_t hash_seed;

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    __uint128_t product = (__uint128_t)(hash ^ word) * HASH_MULTIPLIER;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t hash_bytes(const uint8_t *bytes, size_t size)
{
    uint64_t hash = hash_mix(hash_seed, size);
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
