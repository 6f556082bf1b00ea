/* One call's search. A technique finds places that may match and hands them over, left to right;
 * the hunt decides them and records what the caller asked for. Each function returns the offset to
 * go on from. */
#pragma once

#include "match/matcher.h"

struct hunt {
    struct match_scratch *scratch;
    const struct matcher *matcher;
    const struct simd *simd;
    const uint8_t *text;
    size_t end;
    struct line_ending ending;
    enum match_detail detail;
    bool lists_matches; /* a line is decided by finding its matches' bounds */
    bool literals_only; /* the tree has a hunt of its own */
    struct matches *matches;
    size_t work; /* estimated cycles so far, by which the plan judges a technique */

    /* The line last looked at. */
    size_t line_start, line_end, line_after;
    bool line_selected;
    size_t match_end; /* of its last match */
    size_t cleared;   /* the DFA has read it this far, and holds nothing over */
};

struct hunt hunt_begin(struct match_scratch *scratch, const uint8_t *text, struct span range,
                       enum match_detail detail, struct matches *matches);

/* The line that holds `at` is known to have a match, of the regular cover at least. */
size_t hunt_accept_line(struct hunt *hunt, size_t at);

/* The same, where the line's bounds are known and no listing is needed. */
void hunt_take_line(struct hunt *hunt, size_t start, size_t after);

/* Nothing is known of the line that holds `at`. */
size_t hunt_check_line(struct hunt *hunt, size_t at);

/* A match may hold `at`; none that is yet to be decided starts before `earliest`. The offset to go on
 * from may be in the same line. */
size_t hunt_check_place(struct hunt *hunt, size_t at, size_t earliest);

/* A match may start at `at`, and at no earlier offset that has not been handed over. If `length` is
 * not 0, one does, and is that long. Only for a hunt that lists matches. */
size_t hunt_try_start(struct hunt *hunt, size_t at, size_t length);

/* Spares the search for the bounds of the line [start, after). */
void hunt_enter_line(struct hunt *hunt, size_t start, size_t after);

/* hunt_try_start in the line entered, whose end is an offset too. Past that end, the line is done. */
size_t hunt_try_in_line(struct hunt *hunt, size_t at, size_t length);
