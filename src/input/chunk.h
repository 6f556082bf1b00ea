/* A piece of the input that can be searched alone: whole lines, with TEXT_PADDING around them. The
 * last line lacks its terminator where the input or a hole ends it. */
#pragma once

#include "base/bytes.h"

enum { CHUNK_ALIGNMENT = 64 };

struct chunk {
    const uint8_t *text;
    size_t size;
    uint64_t offset; /* of its first byte, from where the search began */
    bool binary;     /* its NULs have been made terminators */
    uint8_t *buffer; /* kept from one chunk to the next */
    size_t capacity;
};

/* Aligned room for `size` bytes of text, keeping what is there. NULL if memory is short: a line may be too
 * long for the machine, and the other files should still be searched. */
uint8_t *chunk_reserve(struct chunk *chunk, size_t size);

/* Gives back a buffer that a long line has stretched. */
void chunk_trim(struct chunk *chunk);
void chunk_free(struct chunk *chunk);
