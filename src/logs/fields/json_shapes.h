/* A short cut through JSON lines. Most lines of a log have the same keys, in the same order, as some earlier
 * line, and differ only in their strings and numbers. The text between those values is the line's "shape".
 *
 * A line with a known shape parses just as the line did that the shape was learnt from. So it is enough to
 * compare its keys, and find the ends of its values. This is the speculation of Mison (Li and others, VLDB
 * 2017), with a tree of shapes. */
#pragma once

#include "logs/fields/json.h"
#include "simd/simd.h"

/* The shapes that one thread has learnt, for one set of paths. A zeroed one knows none. */
struct json_shapes {
    VEC(struct shape_step) steps; /* for simd's follow_shape */
    size_t misses;                /* lines with no known shape since it last tried to learn one */
    size_t failures;              /* how many tries to learn have failed in a row */

    /* While most lines have no known shape, the tree is suspended: this many more lines will not be tried. */
    size_t suspended_lines;
    size_t recent_hits, recent_misses;
};

/* Call this for a line that had no known shape, or was not tried. */
void json_shapes_note_miss(struct json_shapes *shapes);

static inline bool json_shapes_are_worth_trying(const struct json_shapes *shapes)
{
    return shapes->steps.count && !shapes->suspended_lines;
}

/* Whether it is time to try to learn the shape of a line that had no known one. */
bool json_shapes_should_learn(struct json_shapes *shapes);

/* Learns a line's shape. `line` must start with its object, and have its terminator. `search` must have been
 * run on it until it had all that is `needed`, or to its end. The shape stops after the last of those fields;
 * if one is missing, it covers the whole line. `note` is stored in its last step. */
void json_shapes_learn(struct json_shapes *shapes, struct slice line, const struct json_search *search,
                       uint64_t needed, uint8_t note);
