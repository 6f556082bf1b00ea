#include "input/chunk.h"

#include "base/limits.h"

#define LARGEST_KEPT_BUFFER (4 * MIB)

uint8_t *chunk_reserve(struct chunk *chunk, size_t size)
{
    if (!chunk->buffer || size > chunk->capacity) {
        size_t capacity = size_max(size, chunk->capacity + chunk->capacity / 2);
        uint8_t *buffer = realloc(chunk->buffer, capacity + 2 * TEXT_PADDING);
        if (!buffer)
            return NULL;
        chunk->buffer = buffer;
        chunk->capacity = capacity;
    }
    return chunk->buffer + TEXT_PADDING;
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
