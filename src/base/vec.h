/* Growable arrays. A zeroed one is empty; growing moves the items. */
#pragma once

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>

#define VEC(type)               \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

typedef VEC(uint32_t) id_vec;
typedef VEC(size_t) size_vec;

/* Makes room for `extra` more items. */
#define vec_reserve(vec, extra)                                                                        \
    (__builtin_expect((vec)->capacity - (vec)->count < (extra), 0)                                     \
         ? (void)((vec)->capacity = size_max(2 * (vec)->capacity + 8, (vec)->count + (extra)),         \
                  (vec)->items =                                                                       \
                      memory_resize((vec)->items, (vec)->capacity, sizeof(__typeof__(*(vec)->items)))) \
         : (void)0)

/* The item is evaluated first, so it may read or grow the same array. */
#define vec_push(vec, ...)                                \
    do {                                                  \
        __typeof__(*(vec)->items) vec_item = __VA_ARGS__; \
        vec_reserve(vec, 1);                              \
        (vec)->items[(vec)->count++] = vec_item;          \
    } while (0)

#define vec_pop(vec) ((vec)->items[--(vec)->count])
#define vec_last(vec) ((vec)->items[(vec)->count - 1])
#define vec_free(vec) (free((vec)->items), (vec)->items = NULL, (vec)->count = (vec)->capacity = 0)

#define vec_sort(vec, compare)                                                                        \
    ((vec)->count > 1 ? qsort((vec)->items, (vec)->count, sizeof(__typeof__(*(vec)->items)), compare) \
                      : (void)0)

static inline int compare_ids(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a;
    uint32_t right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}
