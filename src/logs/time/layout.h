/* A "layout" says where a file's lines have their timestamps, if that is not at the start. It is the form of
 * the timestamp, and the "outline" of the text before it.
 *
 * In an outline, every word is the same, and so is every run of spaces. Anything between brackets or quotes
 * that have closed is one group, whatever it holds. Other punctuation is itself. So `10.0.0.9 - - [` and `::1
 * - ann [` have one outline, and `Detail: Key (at)=(` has another. */
#pragma once

#include "logs/time/stamp.h"

struct layout {
    uint64_t outline; /* a hash, the same in every run */
    enum stamp_form form;
    uint32_t tokens; /* how many the outline has, outside any brackets */
};

enum { DEEPEST_OUTLINE = 8 };

/* Visits each place in a line where a timestamp could start. */
struct outline_walk {
    struct slice line;
    size_t at;        /* the current place */
    uint64_t outline; /* the outline of the text before it */
    uint32_t tokens;  /* the count of that outline's tokens */

    size_t next;
    uint64_t hash;
    size_t depth;
    uint64_t outer[DEEPEST_OUTLINE]; /* the hash before each bracket that is open */
    uint8_t closers[DEEPEST_OUTLINE];
};

void outline_walk_start(struct outline_walk *walk, struct slice line);
bool outline_walk_next(struct outline_walk *walk);

/* Reads the timestamp at the current place, if there is one. A bare number counts only if no clock comes
 * before it. A JSON object counts if it ends the line and has a time key, which is then put in `key`. */
bool outline_walk_read(const struct outline_walk *walk, struct stamp *stamp, struct slice *key);

/* Whether a line is indented. The padding of a first column is no indent: that is one space, or any number
 * before a digit. */
bool line_is_indented_text(struct slice line);
