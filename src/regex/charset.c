#include "regex/charset.h"

#include "regex/symbol.h"

void ranges_add(range_vec *ranges, uint32_t first, uint32_t last)
{
    vec_push(ranges, (struct symbol_range){first, last});
}

void ranges_add_all(range_vec *ranges, const struct symbol_range *more, size_t count)
{
    vec_reserve(ranges, count);
    for (size_t i = 0; i < count; i++)
        ranges->items[ranges->count++] = more[i];
}

/* The end of the ascending stretch that starts at `from`. */
static size_t sorted_until(const range_vec *ranges, size_t from)
{
    size_t end = size_min(from + 1, ranges->count);
    while (end < ranges->count && ranges->items[end - 1].first <= ranges->items[end].first)
        end++;
    return end;
}

/* Merges ascending stretches in pairs. A set is usually a few characters and a class or two of some hundred
 * sorted ranges, which this sorts several times as fast as qsort. */
static void sort_ranges(range_vec *ranges)
{
    range_vec merged = {0};
    while (sorted_until(ranges, 0) < ranges->count) {
        vec_reserve(&merged, ranges->count);
        for (size_t left = 0, end; left < ranges->count; left = end) {
            size_t middle = sorted_until(ranges, left);
            end = sorted_until(ranges, middle);
            for (size_t right = middle; merged.count < end;) {
                bool takes_left = right == end ||
                                  (left < middle && ranges->items[left].first <= ranges->items[right].first);
                merged.items[merged.count++] = ranges->items[takes_left ? left++ : right++];
            }
        }
        range_vec spare = *ranges;
        *ranges = merged;
        merged = spare;
        merged.count = 0;
    }
    vec_free(&merged);
}

void ranges_normalize(range_vec *ranges)
{
    sort_ranges(ranges);
    size_t kept = 0;
    for (size_t i = 0; i < ranges->count; i++) {
        struct symbol_range range = ranges->items[i];
        if (kept == 0 || range.first > ranges->items[kept - 1].last + 1)
            ranges->items[kept++] = range;
        else if (range.last > ranges->items[kept - 1].last)
            ranges->items[kept - 1].last = range.last;
    }
    ranges->count = kept;
}

void ranges_negate(range_vec *ranges, uint32_t last)
{
    ranges_add(ranges, 0xd800, 0xdfff);
    ranges_add(ranges, last + 1, last + 1);
    ranges_normalize(ranges);
    size_t kept = 0;
    uint32_t next = 0;
    for (size_t i = 0; i < ranges->count && next <= last; i++) {
        struct symbol_range range = ranges->items[i];
        if (range.first > next)
            ranges->items[kept++] = (struct symbol_range){next, range.first - 1};
        next = range.last + 1;
    }
    ranges->count = kept;
}

void ranges_remove(range_vec *ranges, const struct symbol_range *unwanted, size_t count)
{
    ranges_negate(ranges, SYMBOL_LAST);
    ranges_add_all(ranges, unwanted, count);
    ranges_negate(ranges, SYMBOL_LAST);
}

bool ranges_contain(const struct symbol_range *ranges, size_t count, uint32_t symbol)
{
    while (count > 0) {
        size_t half = count / 2;
        if (symbol < ranges[half].first) {
            count = half;
        } else if (symbol > ranges[half].last) {
            ranges += half + 1;
            count -= half + 1;
        } else {
            return true;
        }
    }
    return false;
}

static charset_id store(struct charset_pool *pool, const struct symbol_range *ranges, size_t count)
{
    charset_id id = intern_add(&pool->table, ranges, count * sizeof *ranges);
    if (id == pool->sets.count) {
        struct charset set = {.ranges = (const void *)pool->table.keys.items[id].bytes, .count = count};
        for (size_t i = 0; i < count && ranges[i].first < 256; i++)
            byteset_add_range(&set.low, ranges[i].first, ranges[i].last < 256 ? ranges[i].last : 255);
        vec_push(&pool->sets, set);
    }
    return id;
}

charset_id charset_from_ranges(struct charset_pool *pool, range_vec *ranges)
{
    ranges_normalize(ranges);
    charset_id id = store(pool, ranges->items, ranges->count);
    vec_free(ranges);
    return id;
}

charset_id charset_from_symbol(struct charset_pool *pool, uint32_t symbol)
{
    return store(pool, &(struct symbol_range){symbol, symbol}, 1);
}

charset_id charset_union(struct charset_pool *pool, charset_id a, charset_id b)
{
    range_vec ranges = {0};
    ranges_add_all(&ranges, charset_get(pool, a)->ranges, charset_get(pool, a)->count);
    ranges_add_all(&ranges, charset_get(pool, b)->ranges, charset_get(pool, b)->count);
    return charset_from_ranges(pool, &ranges);
}

size_t charset_size(const struct charset *set)
{
    size_t size = 0;
    for (size_t i = 0; i < set->count; i++)
        size += set->ranges[i].last - set->ranges[i].first + 1;
    return size;
}

void charset_pool_free(struct charset_pool *pool)
{
    intern_free(&pool->table);
    vec_free(&pool->sets);
}

bool charset_is_subset(const struct charset *inner, const struct charset *outer)
{
    size_t o = 0;
    for (size_t i = 0; i < inner->count; i++) {
        while (o < outer->count && outer->ranges[o].last < inner->ranges[i].last)
            o++;
        if (o == outer->count || outer->ranges[o].first > inner->ranges[i].first)
            return false;
    }
    return true;
}
