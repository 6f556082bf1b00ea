/* What a search selects. */
#pragma once

#include "select/filter.h"

#define ALL_CONTEXT UINT64_MAX

struct context_options {
    bool wanted; /* even with none before or after, groups are then told apart */
    uint64_t before, after;
    uint64_t at_start; /* so many units at the start of a file are context too */
};

/* Constant once the search starts. It borrows all that it points to. */
struct query {
    VEC(struct filter *) filters; /* a unit must pass them all; the first is the main patterns' */
    bool inverted;
    bool records;
    const struct matcher *record_starter; /* or NULL */
    uint64_t max_count;                   /* in each file */
    struct context_options context;

    bool renumbers_lines; /* the numbers that are shown are a file state's `origins` */
    struct line_ending ending;
    bool hides_colours; /* from the pattern for the starts of records */
    const struct simd *simd;
};

static inline bool query_crosses_lines(const struct query *query)
{
    return query->filters.items[0]->kind->find_in_chunk != NULL;
}

/* Whether a unit may have several lines. */
static inline bool query_has_long_units(const struct query *query)
{
    return query->records || query_crosses_lines(query);
}

/* Those of its filters and of its other parts, together. */
struct needs query_needs(const struct query *query);
