/* Under --fuzzy: which of a line's overlapping matches are shown. Those with the fewest edits are taken
 * first, leftmost and then longest, and the text between them is searched again for those with more. */
#pragma once

#include "match/part.h"

struct scored_match {
    struct span span;
    unsigned edits;
};

/* One thread's. A zeroed one is ready. */
struct closest_scratch {
    uint64_t *scores[2]; /* by state: at this position, and at the one before */
    id_vec reached[2];   /* the states that have one */
    id_vec pending;
    VEC(struct scored_match) candidates;
};

/* Appends the matches that lie within `range` of the line, in order. If all are empty, it appends one of
 * those. The time is linear in the range. */
void closest_matches(const struct part *part, struct closest_scratch *scratch, struct slice line,
                     struct span range, literal_match_vec *matches);
void closest_scratch_free(struct closest_scratch *scratch);
