/* Learning where a file's lines have their timestamps (its layouts; see layout.h), by a vote among a thousand
 * lines. A line that already has a time by the current rules does not vote. Any other line votes for the
 * layout of each timestamp in it. */
#pragma once

#include "logs/time/log_clock.h"

enum { BALLOT_LINES = 1000 };

struct vote {
    struct layout layout;
    bool is_indented;
};

/* The votes so far. A zeroed ballot has seen no line. */
struct ballot {
    size_t lines;
    /* how many of the lines are not blank, and how many of those are not indented */
    size_t written, unindented;
    size_t timed;
    bool follows_a_time; /* the caller sets this: the line before the first has a time */
    bool opens_with_a_vote;
    size_t starts[FORM_COUNT]; /* for each form, how many lines start with it */
    size_t format_elsewhere;   /* unindented lines that have --time-format's timestamp further on */
    VEC(struct vote) votes;
};

/* Counts the votes of whole lines, until there have been BALLOT_LINES. Returns how many bytes it used. */
size_t ballot_feed(struct ballot *ballot, const struct log_clock *clock, struct slice lines,
                   uint8_t terminator);

/* Counts the ballot of a file's first lines, however few there are, and sets all that the clock learns from
 * it. */
void ballot_count_first(struct ballot *ballot, struct log_clock *clock);

/* Counts a ballot that began where lines stopped fitting the clock, and adds the layouts that win. Even
 * before there are BALLOT_LINES, a layout needs as many votes as it would then.
 *
 * There is one exception. Lines `at_the_end` of the input so far may be a new log that has just begun. They
 * are taken for that, and not for a stack trace, if none has a time, the very first has a date, and most have
 * one layout whose form is not in the bit set `familiar`. */
void ballot_count_later(struct ballot *ballot, bool at_the_end, unsigned familiar, struct log_clock *clock);

void ballot_free(struct ballot *ballot);

/* Looks for signs that a chunk's lines, from `from` on, have a layout that the clock lacks. It samples a line
 * every few kilobytes, and the last lines. Returns where the lines stop having times, or the chunk's size if
 * there is no such sign. */
size_t ballot_find_misfits(const struct log_clock *clock, struct slice lines, size_t from,
                           uint8_t terminator);
