#include "base/memory.h"

#include "base/limits.h"
#include "base/system.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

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

void memory_expect_bulk(void)
{
    static atomic_flag done = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&done) && memory_is_plentiful())
        system_use_huge_heap(LARGEST_HEAP_BLOCK);
}

static void *in_huge_pages_if_large(void *block, size_t size)
{
    if (block && size >= LARGEST_HEAP_BLOCK)
        system_use_huge_pages(block);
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
    size_t bytes = size_multiply(size_max(count, 1), size);
    return bytes > PTRDIFF_MAX ? NULL : in_huge_pages_if_large(realloc(block, bytes), bytes);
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
