/* A short cut through JSON lines. Most lines of a log have the same keys in the same order as some earlier
 * line, and differ only in their strings and numbers. What lies between those is the line's shape. A line
 * that has a known shape parses as the line did that the shape was learnt from, so it is enough to compare
 * its keys and find the ends of its values. This is the speculation of Mison (Li and others, VLDB 2017), with
 * a tree of shapes. */
#pragma once

#include "logs/fields/json.h"
#include "simd/simd.h"

/* One thread's, for one set of paths. A zeroed one knows no shape. */
struct json_shapes {
    VEC(struct shape_step) steps; /* for simd's follow_shape */
    size_t misses;                /* since it last learnt */
    size_t failures;              /* to learn, in a row */

    /* While most lines have no known shape, the tree is not tried for so many lines at a time. */
    size_t rest;
    size_t recent_hits, recent_misses;
};

/* For a line that had no known shape, or was not tried. */
void json_shapes_note_miss(struct json_shapes *shapes);

static inline bool json_shapes_are_worth_trying(const struct json_shapes *shapes)
{
    return shapes->steps.count && !shapes->rest;
}

/* For a line that had no known shape: whether it is time to try to learn one. */
bool json_shapes_want_lesson(struct json_shapes *shapes);

/* `line` starts with its object and has its terminator. `search` has been run on it until it had all that is
 * `needed`, or to its end. The shape stops where those have been found; if one is missing, it is the whole
 * line. The note goes to the shape's last step. */
void json_shapes_learn(struct json_shapes *shapes, struct slice line, const struct json_search *search,
                       uint64_t needed, uint8_t note);
