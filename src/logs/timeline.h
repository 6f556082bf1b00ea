/* The time of each line of a chunk. Timestamps are parsed only for the lines that are asked about. */
#pragma once

#include "logs/range.h"
#include "logs/timestamp.h"

/* How one file tells the time. */
struct log_clock {
    enum stamp_format format;
    const char *custom;
    instant reference; /* when the file was last written */
};

struct timeline {
    struct log_clock clock;
    struct calendar *calendar;
    struct slice text;
    uint8_t terminator;
    instant inherited; /* in force before the first line */

    size_t known_at; /* the lines before this offset end at the time `known` */
    instant known;
};

/* The time that a line itself says, or NO_TIME. */
instant log_clock_read(const struct log_clock *clock, struct calendar *calendar, struct slice line);

/* The time of the line [start, after), or NO_TIME. Asked in order, it looks at each line at most once. */
instant timeline_at(struct timeline *timeline, size_t start, size_t after);

/* The time in force after the last line. */
instant timeline_at_end(struct timeline *timeline);
