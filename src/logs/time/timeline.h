/* The time of each line of a chunk: its own, or else that of the line above. Timestamps are parsed only for
 * the lines that are asked about. */
#pragma once

#include "logs/time/log_clock.h"

/* Set all but the last three members. It borrows the clock and the notes. */
struct timeline {
    const struct log_clock *clock; /* if NULL, every line has the inherited time */
    struct calendar *calendar;
    struct clock_notes *notes;
    struct slice text;
    uint8_t terminator;
    struct instant inherited; /* the time of the line before the first */

    /* Under --follow, the lines that end after this offset have just been written, at `arrival`. One of them
     * with no time of its own gets that time. */
    size_t old_bytes;
    struct instant arrival; /* zero if all the lines are old */

    const span_vec *long_rows; /* rows of several lines, each of which is read as one; or NULL */

    size_t known_at; /* the line that ends at this offset has the time `known` */
    struct instant known;
    bool is_own; /* the line last asked about has a time of its own */
};

/* The time of the line [start, after), or NO_TIME. If lines are asked about in order, each is parsed at most
 * once. */
struct instant timeline_at(struct timeline *timeline, size_t start, size_t after);

/* The time of the last line. */
struct instant timeline_at_end(struct timeline *timeline);
