/* Under --fuzzy, a line has many overlapping matches, and this chooses which are shown. Those with the fewest
 * edits are taken first: the leftmost, and then the longest. The text between them is then searched again for
 * matches with more edits. */
#pragma once

#include "match/part.h"

struct scored_match {
    struct span span;
    unsigned edits;
};

/* One thread's. A zeroed one is ready. */
struct closest_scratch {
    /* for each state, its score at this position; the second array is for the position before */
    uint64_t *scores[2];
    id_vec reached[2]; /* the states that have a score */
    id_vec pending;
    VEC(struct scored_match) candidates;
};

/* Appends the chosen matches within `range` of the line, in order. If all the matches are empty, it appends
 * one of them. The time is linear in the range. */
void closest_matches(const struct part *part, struct closest_scratch *scratch, struct slice line,
                     struct span range, literal_match_vec *matches);
void closest_scratch_free(struct closest_scratch *scratch);
