/* Learning a file's layouts, by a vote of a thousand of its lines. A line that has a time by the rules as
 * they stand does not vote; any other votes for the layout of each timestamp in it. */
#pragma once

#include "logs/time/log_clock.h"

enum { BALLOT_LINES = 1000 };

struct vote {
    struct layout layout;
    bool is_indented;
};

/* A zeroed one has seen no line. */
struct ballot {
    size_t lines;
    size_t written, unindented; /* of those: not blank; and not indented either */
    size_t timed;
    bool follows_a_time; /* the caller's to set: the line before the first has one */
    bool opens_with_a_vote;
    size_t starts[FORM_COUNT]; /* the lines that start with each format */
    size_t format_elsewhere;   /* unindented lines that have --time-format's timestamp further on */
    VEC(struct vote) votes;
};

/* Counts whole lines, until BALLOT_LINES have been. Returns the bytes that it took. */
size_t ballot_feed(struct ballot *ballot, const struct log_clock *clock, struct slice lines,
                   uint8_t terminator);

/* Of a file's first lines, however few have come: sets all that the clock learns. */
void ballot_count_first(struct ballot *ballot, struct log_clock *clock);

/* Of lines from where they stopped fitting: adds the layouts that win. Until there are BALLOT_LINES, a layout
 * needs the votes that it would need then. But lines `at_the_end` of the input so far may be a new log that
 * has just begun. They are taken for that, and not for a trace, if none has a time, the very first has a
 * date, and most have one layout in a format that is not `familiar`. That has a bit for each form. */
void ballot_count_later(struct ballot *ballot, bool at_the_end, unsigned familiar, struct log_clock *clock);

void ballot_free(struct ballot *ballot);

/* Whether the lines from `from` on, of a chunk, show signs of a layout that the clock lacks. It looks at a
 * line every few kilobytes, and at the last lines. If so it returns where the lines stop having times, and
 * else the chunk's size. */
size_t ballot_find_misfits(const struct log_clock *clock, struct slice lines, size_t from,
                           uint8_t terminator);
