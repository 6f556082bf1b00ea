/* Sets of symbols, as sorted ranges. Each distinct set is stored once and named by a number. */
#pragma once

#include "base/byteset.h"
#include "base/intern.h"

struct symbol_range {
    uint32_t first, last;
};

/* A set while it is built: ranges in any order, which may overlap. */
typedef VEC(struct symbol_range) range_vec;

struct charset {
    const struct symbol_range *ranges;
    size_t count;
    struct byteset low; /* the members under 256 */
};

/* A zeroed pool is empty. */
struct charset_pool {
    struct intern table;
    VEC(struct charset) sets;
};

typedef uint32_t charset_id;

void ranges_add(range_vec *ranges, uint32_t first, uint32_t last);
void ranges_add_all(range_vec *ranges, const struct symbol_range *more, size_t count);

/* Sorts the ranges and merges those that touch. */
void ranges_normalize(range_vec *ranges);

/* Replaces the set with its complement among the symbols up to `last`, surrogates left out. */
void ranges_negate(range_vec *ranges, uint32_t last);

/* Removes the unwanted ranges and the surrogates from the set, and normalizes it. */
void ranges_remove(range_vec *ranges, const struct symbol_range *unwanted, size_t count);

/* A binary search; the ranges must be normalized. */
bool ranges_contain(const struct symbol_range *ranges, size_t count, uint32_t symbol);

/* Stores the set and frees `ranges`. */
charset_id charset_from_ranges(struct charset_pool *pool, range_vec *ranges);
charset_id charset_from_symbol(struct charset_pool *pool, uint32_t symbol);
charset_id charset_union(struct charset_pool *pool, charset_id a, charset_id b);
size_t charset_size(const struct charset *set);
bool charset_is_subset(const struct charset *inner, const struct charset *outer);
void charset_pool_free(struct charset_pool *pool);

/* Valid until the pool next grows. */
static inline const struct charset *charset_get(const struct charset_pool *pool, charset_id id)
{
    return &pool->sets.items[id];
}

static inline bool charset_is_ascii(const struct charset *set)
{
    return set->count == 0 || set->ranges[set->count - 1].last < 0x80;
}

static inline bool charset_has(const struct charset *set, uint32_t symbol)
{
    return symbol < 256 ? byteset_has(&set->low, (uint8_t)symbol)
                        : ranges_contain(set->ranges, set->count, symbol);
}
