#include "base/memory.h"

#include "base/limits.h"

#include <bsd/stdlib.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_HEAP_BYTES (16 * MIB)
#define LARGEST_HEAP_BLOCK (4 * MIB)

static void (*exhaustion_handler)(void);

void memory_on_exhaustion(void (*handler)(void))
{
    exhaustion_handler = handler;
}

void memory_exhausted(void)
{
    if (exhaustion_handler)
        exhaustion_handler();
    abort();
}

bool memory_is_plentiful(void)
{
    struct rlimit space;
    return getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur >= GIB;
}

/* A block is taken from the top of the heap, marked, and given back, but for the small pages that it starts
 * with. Later allocations, on every thread, are then cut from it. If a step fails, only speed is lost. */
void memory_expect_bulk(void)
{
#ifdef M_ARENA_MAX
    static atomic_flag done = ATOMIC_FLAG_INIT;
    static void *volatile small_pages;
    if (atomic_flag_test_and_set(&done) || !memory_is_plentiful())
        return;
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, (int)(2 * HUGE_HEAP_BYTES));
    mallopt(M_MMAP_THRESHOLD, (int)(HUGE_HEAP_BYTES + MIB));
    uint8_t *block = small_pages = malloc(HUGE_HEAP_BYTES);
    mallopt(M_MMAP_THRESHOLD, (int)LARGEST_HEAP_BLOCK);
    if (!block)
        return;
    size_t gap = HUGE_PAGE_BYTES - (uintptr_t)block % HUGE_PAGE_BYTES;
    madvise(block + gap, HUGE_HEAP_BYTES - HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    void *shrunk = realloc(block, gap);
    if (shrunk)
        small_pages = shrunk;
#endif
}

/* A large block is usually a mapping of its own. All of that is marked, or it could no longer grow in place.
 */
static void *in_huge_pages_if_large(void *block, size_t size)
{
    if (block && size >= LARGEST_HEAP_BLOCK) {
        size_t header = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((uint8_t *)block - header, header + malloc_usable_size(block), MADV_HUGEPAGE);
    }
    return block;
}

void *memory_try_zeroed(size_t count, size_t size)
{
    return in_huge_pages_if_large(calloc(size_max(count, 1), size), count * size);
}

void *memory_zeroed(size_t count, size_t size)
{
    void *block = memory_try_zeroed(count, size);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_try_resize(void *block, size_t count, size_t size)
{
    return in_huge_pages_if_large(reallocarray(block, size_max(count, 1), size), count * size);
}

void *memory_resize(void *block, size_t count, size_t size)
{
    block = memory_try_resize(block, count, size);
    if (!block)
        memory_exhausted();
    return block;
}

char *memory_format(const char *format, va_list arguments)
{
    char *text;
    if (vasprintf(&text, format, arguments) < 0)
        memory_exhausted();
    return text;
}

char *memory_string(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(memory_resize(NULL, size, 1), text, size);
}
