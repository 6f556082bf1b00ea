/* A copy of a text without what patterns are not to see, and the way back from its offsets to the text's. */
#pragma once

#include "base/bytes.h"

/* A run of bytes that was taken out. */
struct removal {
    size_t at;     /* in the text that is left */
    size_t so_far; /* the bytes taken out, with these */
};

/* A zeroed one is ready, and its memory is used again. */
struct visible_text {
    struct slice text; /* with TEXT_PADDING, and room for one byte more */
    struct span range; /* of the original */
    byte_vec buffer;
    VEC(struct removal) removals;
    size_t passed; /* removals, at the last look-up. Offsets mostly come in order, so the next moves on from
                      there. */
};

enum hidden { HIDES_COLOURS = 1, HIDES_CRS = 2 /* those of line ends */ };

void visible_text_make(struct visible_text *visible, const uint8_t *text, struct span range, unsigned hidden);
void visible_text_free(struct visible_text *visible);

/* The offset in the original. Where bytes were taken out there, it is before them, or `after_hidden`. */
size_t visible_text_origin(struct visible_text *visible, size_t offset, bool after_hidden);

/* The other way, for an offset that is not inside what is hidden. */
size_t visible_text_offset(const struct visible_text *visible, size_t origin);

/* Takes them to the original. Lines take in what is hidden at their starts, and matches leave out what is at
 * their edges. */
void visible_text_map_lines(struct visible_text *visible, span_vec *lines);
void visible_text_map_matches(struct visible_text *visible, span_vec *spans);
