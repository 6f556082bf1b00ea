/* Searching lines that may have colour codes. A line matches if it does with its codes or without them. If it
 * matches without them, those matches are the ones reported, so that a number is not highlighted inside a
 * code. */
#pragma once

#include "match/matcher.h"
#include "select/visible_text.h"

/* One thread's working space. A zeroed one is ready. */
struct coded_search {
    bool expects_codes; /* the last text had codes, so the next is checked for them before it is searched */
    struct visible_text visible;
    struct matches without, with, single;
};

/* As matcher_find, for a matcher with `group_count` groups. */
void coded_search_find(struct coded_search *search, struct match_scratch *scratch, size_t group_count,
                       const uint8_t *text, struct span range, uint8_t terminator, enum match_detail detail,
                       struct matches *found);

void coded_search_free(struct coded_search *search);
