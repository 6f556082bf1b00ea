/* A compiled list of patterns, and finding its matches in text. A matcher is shared between threads;
 * each brings its own scratch. */
#pragma once

#include "simd/simd.h"
#include "syntax/parse.h"

struct pattern {
    struct slice text;
    const char *file; /* NULL if it is from the command line */
    size_t line;
};

typedef VEC(struct pattern) pattern_vec;

enum match_bounds { BOUNDS_ANYWHERE, BOUNDS_WORDS, BOUNDS_LINES };

/* How much a caller needs to know. Each costs more than the one before. */
enum match_detail {
    MATCH_COUNT,  /* how many lines match */
    MATCH_LINES,  /* which */
    MATCH_SPANS,  /* and where the matches that are not empty lie */
    MATCH_GROUPS, /* and every match, each followed by its groups */
};

struct match_options {
    struct parse_options parse;
    struct charmap charmap;
    enum match_bounds bounds;
    enum match_detail detail; /* the most that will be asked for */
    const struct simd *simd;
    const char *engine, *technique; /* NULL, or the name of the one to force */

    /* Told of each bad pattern, or with NULL of a bad list. Returns whether to look for more. */
    bool (*reject)(void *context, const struct pattern *pattern, const struct syntax_error *error);
};

#define GROUP_UNSET SIZE_MAX

struct matches {
    size_t line_count;
    span_vec lines;    /* whole lines with their endings; neighbours are one run */
    span_vec spans;    /* a group that took no part starts at GROUP_UNSET */
    bool gave_up;      /* backtracking passed its limit, and the search stopped there… */
    size_t gave_up_at; /* …at the start of this line */
};

struct matcher;
struct match_scratch;

/* NULL if `reject` was called. The patterns are not needed afterwards. */
struct matcher *matcher_compile(const pattern_vec *patterns, const struct match_options *options);
void matcher_free(struct matcher *matcher);

const struct pattern_traits *matcher_traits(const struct matcher *matcher);

/* The groups that follow each match under MATCH_GROUPS. */
const struct group *matcher_groups(const struct matcher *matcher, size_t *count);

/* Whether no match can hold this ASCII byte or tell it from a line's edge. */
bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte);

/* Appends a description of each stage. */
void matcher_explain(const struct matcher *matcher, struct line_ending ending, byte_vec *out);

struct match_scratch *match_scratch_new(const struct matcher *matcher, struct line_ending ending);
void match_scratch_free(struct match_scratch *scratch);

/* Adds the matches in `range` of `text`, which is whole lines, the last perhaps without its ending.
 * The text must have TEXT_PADDING around it. */
void matcher_find(struct match_scratch *scratch, const uint8_t *text, struct span range,
                  enum match_detail detail, struct matches *matches);

/* Notes that nothing is known from the line at `at` on. */
void matches_give_up(struct matches *matches, size_t at);
void matches_clear(struct matches *matches);
void matches_free(struct matches *matches);
