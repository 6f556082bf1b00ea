/* The stretches of a text that a search must read, when an index has ruled out the rest. */
#pragma once

#include "base/vec.h"

/* Whole lines, by their offsets. */
struct stretch {
    uint64_t start, end;
    uint64_t first_line; /* the number of the line at `start`, or 0 */
};

/* Sorted, and not touching. */
struct stretches {
    VEC(struct stretch) all;
};

/* The next text that is wanted from this offset on. It has a `first_line` only if it starts later than the
 * offset, and it starts at UINT64_MAX if there is no more. If `stretches` is NULL, everything is wanted. */
struct stretch stretches_from(const struct stretches *stretches, uint64_t offset);

/* How many bytes they cover of a text of this size. */
uint64_t stretches_size(const struct stretches *stretches, uint64_t text_size);
