/* What a search is asked for, and what it reports. */
#pragma once

#include "base/bytes.h"

enum match_bounds { BOUNDS_ANYWHERE, BOUNDS_WORDS, BOUNDS_LINES };

/* How much a caller needs to know. Each costs more than the one before. */
enum match_detail {
    MATCH_COUNT,  /* how many lines match */
    MATCH_LINES,  /* which lines match */
    MATCH_SPANS,  /* and where the matches that are not empty lie */
    MATCH_GROUPS, /* and every match, each followed by its groups */
};

/* Text is searched a portion at a time, so that it stays in the core's cache from one pass to the next. A
 * technique that is bound by computing and not by memory should prefetch this far ahead, for the next
 * portion. */
#define MATCH_PORTION_BYTES ((size_t)64 << 10)

#define GROUP_UNSET SIZE_MAX

struct matches {
    size_t line_count;
    span_vec lines;    /* whole lines with their endings; neighbours are one run */
    span_vec spans;    /* a group that took no part starts at GROUP_UNSET */
    bool gave_up;      /* the backtracker ran out of its budget, and the search stopped */
    size_t gave_up_at; /* the start of the line where it did */

    /* Where matches may cross lines. */
    span_vec joins;    /* the runs of two or more lines that matches join */
    size_vec attempts; /* for each match, where its attempt began; with \K that may be before the match */

    bool lacks_specials; /* the text of the last search is known to have no special byte */

    /* From a search through colour codes: whether it met any, and the lines that matched only with their
     * codes left in. */
    bool has_codes;
    span_vec matched_as_stored;
};

/* Notes that nothing is known from the line at `at` on. */
static inline void matches_give_up(struct matches *matches, size_t at)
{
    matches->gave_up_at = matches->gave_up ? size_min(matches->gave_up_at, at) : at;
    matches->gave_up = true;
}

static inline void matches_clear(struct matches *matches)
{
    matches->line_count = matches->lines.count = matches->spans.count = matches->matched_as_stored.count = 0;
    matches->joins.count = matches->attempts.count = 0;
    matches->gave_up = matches->has_codes = false;
}

static inline void matches_free(struct matches *matches)
{
    vec_free(&matches->lines);
    vec_free(&matches->spans);
    vec_free(&matches->joins);
    vec_free(&matches->attempts);
    vec_free(&matches->matched_as_stored);
}
