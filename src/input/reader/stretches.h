/* The parts of a text that a search must read. */
#pragma once

#include "base/vec.h"

/* Whole lines, by their offsets. */
struct stretch {
    uint64_t start, end;
    uint64_t first_line; /* the number of the line at `start`, or 0 */
};

/* In order, and with gaps between them. */
struct stretches {
    VEC(struct stretch) all;
};

/* What is wanted next from this offset on. It has a `first_line` only if it starts later, and starts at
 * UINT64_MAX if there is no more. With no `stretches`, everything is wanted. */
struct stretch stretches_from(const struct stretches *stretches, uint64_t offset);

/* How much they have of a text of this size. */
uint64_t stretches_size(const struct stretches *stretches, uint64_t text_size);
