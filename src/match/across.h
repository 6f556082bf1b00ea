/* Finding the matches of a list that may cross lines. For the files of this folder only: matcher.h has the
 * contracts.
 *
 * The engines take the whole text for one line. What is special is where they look. Two patterns for single
 * lines, which any technique can run, say where a match may start, and which lines it must have one of. */
#pragma once

#include "match/engines.h"
#include "match/matcher.h"

/* One thread's. It borrows all that it points to but what follows the first four. Set those, and zero the
 * rest. */
struct across {
    const struct matcher *matcher;
    VEC(struct engines *) parts;
    struct engines *first_lines;

    /* Replaces `found` with the lines of `range` where a match may start, or else the required lines. */
    void (*find_lines)(struct across *across, bool first, const uint8_t *text, struct span range,
                       struct matches *found);

    unsigned pause; /* the searches until the first lines, which have not paid, are tried again */
    struct lazy_dfa unfinished, rest;
    VEC(uint64_t) unfinished_marks;
    struct matches lines;
    span_vec ranges;
};

void across_free(struct across *across);
size_t across_find(struct across *across, const struct passage *passage, enum match_detail detail,
                   struct matches *matches);
size_t across_earliest_unfinished(struct across *across, struct slice text);
