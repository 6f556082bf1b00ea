/* A "gap" is bytes in a log that are not part of its text. Offsets count it, and it ends a chunk. There are
 * two kinds.
 *
 * A hole is a run of NUL bytes, as a crash or logrotate's copytruncate leaves. In the middle of a line, it
 * ends that line. The other kind is a byte-order mark at the start of a line, as in files that were
 * joined. */
#pragma once

#include "simd/simd.h"

enum { SHORTEST_HOLE = 16 };

/* The first offset in [at, size) that has no NUL, or `size`. */
size_t end_of_nuls(const uint8_t *bytes, size_t at, size_t size);

/* The first hole that starts in [from, size), cut off at `size`. If there is none, the empty span at
 * `size`. */
struct span hole_find(const uint8_t *bytes, size_t from, size_t size);

/* Which kinds of gap to look for. */
struct gap_rules {
    bool holes, boms;
    uint8_t terminator;
    const struct simd *simd;
};

/* The start of the first gap in `range`, or the range's end. The text must start with a line, and have
 * TEXT_PADDING. */
size_t gap_find(const struct gap_rules *rules, const uint8_t *text, struct span range);
