/* A layout is where a file's lines have their timestamps, if that is not at the start: a format, after text
 * of one shape.
 *
 * In a shape, a word is just a word, whatever it says; spaces are one space; anything between brackets or
 * quotes that have closed is just such a group; and other marks are themselves. So `10.0.0.9 - - [` and `::1
 * - ann [` have one shape, and `Detail: Key (at)=(` has another. */
#pragma once

#include "logs/time/stamp.h"

struct layout {
    uint64_t shape; /* a hash, the same in every run */
    enum stamp_form form;
    uint32_t tokens; /* of the shape, outside any brackets */
};

enum { DEEPEST_SHAPE = 8 };

/* Goes through the places in a line where a timestamp could start. */
struct shape_walk {
    struct slice line;
    size_t at;       /* the place */
    uint64_t shape;  /* of the text before it */
    uint32_t tokens; /* the same */

    size_t next;
    uint64_t hash;
    size_t depth;
    uint64_t outer[DEEPEST_SHAPE]; /* the hash before each bracket that is open */
    uint8_t closers[DEEPEST_SHAPE];
};

void shape_walk_start(struct shape_walk *walk, struct slice line);
bool shape_walk_next(struct shape_walk *walk);

/* The timestamp at the walk's place, if there is one. A number counts only if no clock comes before it, and a
 * JSON object if it ends the line and has a time key, which is then put in `key`. */
bool shape_walk_read(const struct shape_walk *walk, struct stamp *stamp, struct slice *key);

/* Not counting the padding of a first column: one space, or any number before a digit. */
bool line_is_indented_text(struct slice line);
