#include "input/chunk.h"

#include "base/limits.h"

#define LARGEST_KEPT_BUFFER (4 * MIB)
#define CUT_STEP (4 * KIB)

bool chunk_must_be_reread(const struct chunk *chunk, struct span range)
{
    return (chunk->may_turn_binary && memchr(chunk->text + range.start, 0, range.end - range.start)) ||
           gap_find(&chunk->unapplied, chunk->text, range) < range.end;
}

size_t chunk_find_cut(const struct chunk *chunk, const uint8_t *bytes, size_t from, size_t to)
{
    /* The search goes in steps, since either byte may be far off or absent. */
    for (size_t size; from < to; from += size) {
        size = chunk->splitter ? size_min(to - from, CUT_STEP) : to - from;
        const uint8_t *cut = memchr(bytes + from, chunk->terminator, size);
        const uint8_t *split =
            chunk->splitter ? memchr(bytes + from, chunk->splitter, cut ? (size_t)(cut - bytes) - from : size)
                            : NULL;
        if (split || cut)
            return (size_t)((split ? split : cut) - bytes) + 1;
    }
    return SIZE_MAX;
}

static size_t text_offset(const uint8_t *buffer)
{
    return TEXT_PADDING + -(uintptr_t)buffer % CHUNK_ALIGNMENT;
}

uint8_t *chunk_reserve(struct chunk *chunk, size_t size)
{
    if (!chunk->buffer || size > chunk->capacity) {
        size_t capacity = size_max(size, chunk->capacity + chunk->capacity / 2);
        size_t old_offset = text_offset(chunk->buffer);
        uint8_t *buffer = memory_try_resize(chunk->buffer, capacity + 2 * TEXT_PADDING + CHUNK_ALIGNMENT, 1);
        if (!buffer)
            return NULL;
        if (text_offset(buffer) != old_offset)
            memmove(buffer + text_offset(buffer), buffer + old_offset, chunk->capacity);
        chunk->buffer = buffer;
        chunk->capacity = capacity;
    }
    return chunk->buffer + text_offset(chunk->buffer);
}

void chunk_trim(struct chunk *chunk)
{
    if (chunk->capacity > LARGEST_KEPT_BUFFER)
        chunk_free(chunk);
}

void chunk_free(struct chunk *chunk)
{
    free(chunk->buffer);
    *chunk = (struct chunk){0};
}
