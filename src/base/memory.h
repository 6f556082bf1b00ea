/* Allocation. A failure goes to the handler, which ends the program. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* `handler` may run on any thread and must not return. */
void memory_on_exhaustion(void (*handler)(void));
_Noreturn void memory_exhausted(void);

/* False under a tight limit on the address space, which should then not be spent on speed. */
bool memory_is_plentiful(void);

/* Says that megabytes are about to be used, so that they come in huge pages. A fault for each small page can
 * cost as much as the search, above all in a virtual machine. */
void memory_expect_bulk(void);

__attribute__((returns_nonnull, malloc)) void *memory_zeroed(size_t count, size_t size);
void *memory_try_zeroed(size_t count, size_t size); /* NULL if it cannot */
__attribute__((returns_nonnull)) void *memory_resize(void *block, size_t count, size_t size);
void *memory_try_resize(void *block, size_t count, size_t size); /* NULL if it cannot */
__attribute__((returns_nonnull, malloc)) char *memory_string(const char *text);
__attribute__((returns_nonnull, format(printf, 1, 0))) char *memory_format(const char *format,
                                                                           va_list arguments);

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* size_min for a distance in a file, which may not fit in a size_t on a 32-bit machine. */
static inline size_t size_within(uint64_t distance, size_t most)
{
    return distance < most ? (size_t)distance : most;
}

/* Saturating arithmetic: the result stops at SIZE_MAX. The expanded size of a pattern can overflow
 * anything. */
static inline size_t size_add(size_t a, size_t b)
{
    size_t sum;
    return __builtin_add_overflow(a, b, &sum) ? (size_t)-1 : sum;
}

static inline size_t size_multiply(size_t a, size_t b)
{
    size_t product;
    return __builtin_mul_overflow(a, b, &product) ? (size_t)-1 : product;
}
