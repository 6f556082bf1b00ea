/* A gap is bytes in a log that are not part of its text. Offsets count it, and it ends a chunk.
 *
 * One kind is a hole: a run of NUL bytes, as a crash or logrotate's copytruncate leaves. In mid-line, it ends
 * that line. The other is a byte-order mark at the start of a line, as files have that were joined. */
#pragma once

#include "simd/simd.h"

enum { SHORTEST_HOLE = 16 };

/* The first offset in [at, size) that has no NUL, or `size`. */
size_t end_of_nuls(const uint8_t *bytes, size_t at, size_t size);

/* The first hole that starts in [from, size), as far as it goes within `size`; else the empty span at `size`.
 */
struct span hole_find(const uint8_t *bytes, size_t from, size_t size);

/* Which kinds to look for. */
struct gap_rules {
    bool holes, marks;
    uint8_t terminator;
    const struct simd *simd;
};

/* The start of the first gap in `range` of a text that has TEXT_PADDING and starts with a line; else the
 * range's end. */
size_t gap_find(const struct gap_rules *rules, const uint8_t *text, struct span range);
