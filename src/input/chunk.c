#include "input/chunk.h"

#include "base/limits.h"

#define LARGEST_KEPT_BUFFER (4 * MIB)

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
