/* What a search selects. */
#pragma once

#include "select/multiline_filter.h"

#define ALL_CONTEXT UINT64_MAX

struct context_options {
    bool wanted; /* even with none before or after, groups are then told apart */
    uint64_t before, after;
    uint64_t at_start; /* so many units at the start of a file are context too */
};

/* Constant once the search starts. It borrows all that it points to. */
struct query {
    /* A unit must pass all the filters. The matches of the main patterns are those that reports show. */
    struct filter *main;
    const struct multiline_filter *crossing; /* the same one, if its matches may cross lines; else NULL */
    VEC(struct filter *) filters;            /* the others */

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
    return query->crossing != NULL;
}

/* Whether a unit may have several lines. */
static inline bool query_has_long_units(const struct query *query)
{
    return query->records || query_crosses_lines(query);
}

/* What every unit that a query selects has. A zeroed one requires nothing. */
struct query_requirements {
    VEC(struct line_requirement {
        const struct requirement *strings; /* of some line of the unit; never NULL */
        bool needs_names_in_lines;         /* as in a filter */
    }) lines;
    bool is_in_range; /* of --since and --until */
    struct arena arena;
};

struct query_requirements query_requirements(const struct query *query);
void query_requirements_free(struct query_requirements *requirements);

/* Those of its filters and of its other parts, together. */
struct needs query_needs(const struct query *query);
