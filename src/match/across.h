/* Finding the matches of a list that may cross lines. This is for the files of this folder only; matcher.h
 * has the contracts, and doc/design.md the method.
 *
 * The engines take the whole text for one line. What is new is where they are tried. Two patterns for single
 * lines, which any technique can search, say where a match may start, and which lines a match must include
 * one of. */
#pragma once

#include "match/engines.h"
#include "match/matcher.h"

/* One thread's state. Set the first four members, which are borrowed, and zero the rest. */
struct across {
    const struct matcher *matcher;
    VEC(struct engines *) parts;
    struct engines *first_lines;

    /* Replaces `found` with the lines of `range` where a match may start if `first`, and otherwise with the
     * required lines. */
    void (*find_lines)(struct across *across, bool first, const uint8_t *text, struct span range,
                       struct matches *found);

    unsigned pause; /* after the first lines have proved a poor guide: how many searches go without them */
    struct lazy_dfa unfinished, rest;
    VEC(uint64_t) unfinished_marks;
    struct matches lines;
    span_vec ranges;
};

void across_free(struct across *across);
size_t across_find(struct across *across, const struct passage *passage, enum match_detail detail,
                   struct matches *matches);
size_t across_earliest_unfinished(struct across *across, struct slice text);
