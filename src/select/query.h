/* What a search selects. */
#pragma once

#include "select/multiline_filter.h"

#define ALL_CONTEXT UINT64_MAX

struct context_options {
    bool wanted; /* true for -C0 too, which prints separators between groups */
    uint64_t before, after;
    uint64_t at_start; /* this many units at the start of a file are context too */
};

/* Constant once the search starts. It borrows all that it points to. */
struct query {
    /* A unit must pass all the filters. The matches of the main patterns are those that reports show. */
    struct filter *main;
    const struct multiline_filter *crossing; /* `main` again, if its matches may cross lines; else NULL */
    VEC(struct filter *) filters;            /* the others */

    bool inverted;
    bool records;
    const struct matcher *record_starter; /* or NULL */
    uint64_t max_count;                   /* -m: the most units to select in each file */
    struct context_options context;

    bool renumbers_lines; /* the line numbers shown are the `origins` of struct file_state */
    struct line_ending ending;
    bool hides_colours; /* from `record_starter` */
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

/* What every unit that the query selects must have, so that an index can rule blocks out. Zeroed, it requires
 * nothing. */
struct query_requirements {
    VEC(struct line_requirement {
        const struct requirement *strings; /* what some line of the unit must have; never NULL */
        bool needs_names_in_lines;         /* as in struct filter */
    }) lines;
    bool is_in_range; /* its time is within --since and --until */
    struct arena arena;
};

struct query_requirements query_requirements(const struct query *query);
void query_requirements_free(struct query_requirements *requirements);

/* The combined needs of the query's filters and options. */
struct needs query_needs(const struct query *query);
