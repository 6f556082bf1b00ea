/* What a matcher holds. For the files of this folder only. */
#pragma once

#include "match/matcher.h"
#include "match/plan.h"

struct matcher {
    struct list_basis basis;
    const struct technique *forced; /* or NULL */
    struct lettering *letterings[2]; /* by whether a rule has (*UCP); NULL if none needs it */

    /* First the strings, then each rule that backtracks, then those for the automata in the order of their rules. */
    VEC(struct part) parts;

    /* In a list of several parts, the covers of the backtracking rules as one, so that a single search finds the
     * few lines that any of them must look at. NULL if there are none. */
    struct part *gate;
};

static inline bool matcher_gates(const struct matcher *matcher, const struct part *part)
{
    return matcher->gate && part->kind == PART_BACKTRACKING && part->lettering == matcher->gate->lettering;
}
