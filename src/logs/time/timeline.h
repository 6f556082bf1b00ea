/* The time of each line of a chunk: its own, or else that of the line above. Timestamps are parsed only for
 * the lines that are asked about. */
#pragma once

#include "logs/time/log_clock.h"

/* Set all but the last three. It borrows the clock and the notes. */
struct timeline {
    const struct log_clock *clock; /* with none, every line has the inherited time */
    struct calendar *calendar;
    struct clock_notes *notes;
    struct slice text;
    uint8_t terminator;
    struct instant inherited; /* in force before the first line */

    /* The lines that end after this offset have just been written, at `arrival`. One with no time of its own
     * has that. */
    size_t old_bytes;
    struct instant arrival; /* zero if all the lines are old */

    const span_vec *long_rows; /* or NULL; the lines of each are read as one */

    size_t known_at; /* the lines before this offset end at the time `known` */
    struct instant known;
    bool is_own; /* to the line last asked about */
};

/* The time of the line [start, after), or NO_TIME. Asked in order, it looks at each line at most once. */
struct instant timeline_at(struct timeline *timeline, size_t start, size_t after);

/* The time in force after the last line. */
struct instant timeline_at_end(struct timeline *timeline);
