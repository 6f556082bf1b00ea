/* A set of byte values. A zeroed one is empty. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct byteset {
    uint64_t words[4];
};

static inline bool byteset_has(const struct byteset *set, uint8_t byte)
{
    return set->words[byte >> 6] >> (byte & 63) & 1;
}

static inline void byteset_add(struct byteset *set, uint8_t byte)
{
    set->words[byte >> 6] |= UINT64_C(1) << (byte & 63);
}

static inline void byteset_remove(struct byteset *set, uint8_t byte)
{
    set->words[byte >> 6] &= ~(UINT64_C(1) << (byte & 63));
}

static inline void byteset_add_range(struct byteset *set, unsigned first, unsigned last)
{
    for (unsigned byte = first; byte <= last; byte++)
        byteset_add(set, (uint8_t)byte);
}

static inline void byteset_add_all(struct byteset *set, const struct byteset *more)
{
    for (int i = 0; i < 4; i++)
        set->words[i] |= more->words[i];
}

static inline unsigned byteset_count(const struct byteset *set)
{
    int count = 0;
    for (int i = 0; i < 4; i++)
        count += __builtin_popcountll(set->words[i]);
    return (unsigned)count;
}

static inline bool byteset_is_empty(const struct byteset *set)
{
    return !(set->words[0] | set->words[1] | set->words[2] | set->words[3]);
}

/* The least member from `from` on, or 256. */
static inline unsigned byteset_next(const struct byteset *set, unsigned from)
{
    for (; from < 256; from = (from | 63) + 1) {
        uint64_t rest = set->words[from >> 6] >> (from & 63);
        if (rest)
            return from + (unsigned)__builtin_ctzll(rest);
    }
    return 256;
}
