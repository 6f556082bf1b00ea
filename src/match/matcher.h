/* A compiled list of patterns, and finding its matches in text. A matcher is shared between threads;
 * each brings its own scratch. */
#pragma once

#include "match/matches.h"
#include "match/usage.h"
#include "simd/simd.h"
#include "syntax/crossing.h"
#include "syntax/parse.h"
#include "syntax/requirement.h"

struct pattern {
    struct slice text;
    const char *file; /* NULL if it is from the command line */
    size_t line;
};

typedef VEC(struct pattern) pattern_vec;

struct match_options {
    struct parse_options parse;
    bool
        capitals_heed_case; /* smart case: the list is caseless only if it names characters, and no capital */
    struct charmap charmap;
    enum match_bounds bounds;
    unsigned
        edits; /* that a match may have; if any, the patterns must be regular, and have no groups to find */
    enum match_detail detail; /* the most that will be asked for */
    bool lists_empty;         /* MATCH_SPANS has the empty matches too */
    bool skips_after_empty; /* as GNU grep does: after a match that \K left empty, a symbol is passed over */
    const struct simd *simd;
    const char *engine, *technique; /* NULL, or the name of the one to force */

    /* Told of each bad pattern, or with NULL of a bad list. Returns whether to look for more. */
    bool (*reject)(void *context, const struct pattern *pattern, const struct syntax_error *error);
};

struct matcher;
struct match_scratch;

/* NULL if `reject` was called. The patterns are not needed afterwards. */
struct matcher *matcher_compile(const pattern_vec *patterns, const struct match_options *options);
void matcher_free(struct matcher *matcher);

const struct pattern_traits *matcher_traits(const struct matcher *matcher);

/* All false unless it was parsed as `multiline`. */
const struct crossing_traits *matcher_crossing(const struct matcher *matcher);

/* The groups that follow each match under MATCH_GROUPS. */
const struct group *matcher_groups(const struct matcher *matcher, size_t *count);

/* Whether no match can hold this ASCII byte or tell it from a line's edge. */
bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte);

/* Whether it is just the empty pattern: it matches every line, and under MATCH_SPANS has no match to list. */
bool matcher_is_empty(const struct matcher *matcher);

/* False if no match can hold a byte-order mark, or a byte of one. */
bool matcher_may_read_a_mark(const struct matcher *matcher);

/* What a line has if a match starts in it, or an attempt could give up there. */
const struct requirement *matcher_requirement(const struct matcher *matcher, struct arena *arena);

/* Appends a description of each stage. */
void matcher_explain(const struct matcher *matcher, struct line_ending ending, byte_vec *out);

struct match_scratch *match_scratch_new(const struct matcher *matcher, struct line_ending ending);
void match_scratch_free(struct match_scratch *scratch);

/* Adds the matches in `range` of `text`, which is whole lines, the last perhaps without its ending.
 * The text must have TEXT_PADDING around it. A matcher that crosses lines has the functions below instead. */
void matcher_find(struct match_scratch *scratch, const uint8_t *text, struct span range,
                  enum match_detail detail, struct matches *matches);

/* Adds the bytes that this scratch's techniques and engines have read. */
void match_scratch_add_usage(const struct match_scratch *scratch, struct usage *usage);

/* Whole lines that end in LF alone, the last perhaps without it, with TEXT_PADDING around them. */
struct passage {
    struct slice text;
    size_t start, end; /* the lines in which matches may start; not none. The rest is only to be looked at. */
    bool goes_on;      /* more may follow the text */
    size_t begun;      /* so many bytes of the first of those lines belong to an earlier match */
};

/* Adds every match to `spans` and `attempts`, the empty ones too; `detail` is MATCH_SPANS or more. If the
 * text goes on, it stops at the first attempt that depends on what follows, and returns where that starts.
 * Otherwise it returns SIZE_MAX. */
size_t matcher_find_across(struct match_scratch *scratch, const struct passage *passage,
                           enum match_detail detail, struct matches *matches);

/* Replaces `lines` with those in which a match may start. */
void matcher_find_openings(struct match_scratch *scratch, struct slice text, struct matches *lines);

/* No attempt that starts before this offset depends on what follows the text. It is 0 if one that started
 * before the text might. It reads back from the end only as far as it must. */
size_t matcher_earliest_unfinished(struct match_scratch *scratch, struct slice text);
