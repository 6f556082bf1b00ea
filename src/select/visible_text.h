/* A copy of a text without what patterns must not see, and the mapping from its offsets back to the
 * original's. */
#pragma once

#include "base/bytes.h"

/* A run of bytes that was taken out. */
struct removal {
    size_t at;     /* the offset in the copy */
    size_t so_far; /* the bytes taken out up to and including this run */
};

/* A zeroed one is ready, and its memory is used again. */
struct visible_text {
    struct slice text; /* with TEXT_PADDING, and room for one byte more */
    struct span range; /* the part of the original that was copied */
    byte_vec buffer;
    VEC(struct removal) removals;
    /* How many removals lay before the last offset that was mapped. Offsets mostly come in order, so the next
     * look-up starts there. */
    size_t passed;
};

enum hidden { HIDES_COLOURS = 1, HIDES_CRS = 2 /* those of line ends */ };

void visible_text_make(struct visible_text *visible, const uint8_t *text, struct span range, unsigned hidden);
void visible_text_free(struct visible_text *visible);

/* Maps an offset of the copy to the original. If bytes were taken out at that offset, the result is before
 * them, or with `after_hidden` after them. */
size_t visible_text_origin(struct visible_text *visible, size_t offset, bool after_hidden);

/* The inverse, for an offset that is not inside hidden bytes. */
size_t visible_text_offset(const struct visible_text *visible, size_t origin);

/* These two map spans to the original. A line includes what is hidden at its start, and a match excludes what
 * is hidden at its edges. */
void visible_text_map_lines(struct visible_text *visible, span_vec *lines);
void visible_text_map_matches(struct visible_text *visible, span_vec *spans);
