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
    bool is_smart_case; /* smart case: the list is caseless only if it names characters, and no capital */
    struct charmap charmap;
    enum match_bounds bounds;
    unsigned
        /* how many edits a match may have; if any, the patterns must be regular, and have no groups to
         * find */
        edits;
    enum match_detail detail; /* the most that will be asked for */
    bool lists_empty;         /* MATCH_SPANS has the empty matches too */
    bool skips_after_empty; /* as in GNU grep: after a match that \K has left empty, one symbol is skipped */
    const struct simd *simd;
    const char *engine, *technique; /* NULL, or the name of the one to force */

    /* Called for each bad pattern, or with NULL for a fault of the whole list. Returns whether to look for
     * more. */
    bool (*reject)(void *context, const struct pattern *pattern, const struct syntax_error *error);
};

struct matcher;
struct match_scratch;

/* NULL if `reject` was called. The patterns are not needed afterwards. */
struct matcher *matcher_compile(const pattern_vec *patterns, const struct match_options *options);
void matcher_free(struct matcher *matcher);

const struct pattern_traits *matcher_traits(const struct matcher *matcher);

/* All its members are false or 0 unless the list was parsed as `multiline`. */
const struct crossing_traits *matcher_crossing(const struct matcher *matcher);

/* The groups that follow each match under MATCH_GROUPS. */
const struct group *matcher_groups(const struct matcher *matcher, size_t *count);

/* Whether a line can be cut at this ASCII byte with no change to its matches: no match can contain the byte,
 * or tell it from a line's edge. */
bool matcher_can_split_at(const struct matcher *matcher, uint8_t byte);

/* Whether the list is just the empty pattern, which matches every line and has no match to list under
 * MATCH_SPANS. */
bool matcher_is_empty(const struct matcher *matcher);

/* False if no match can hold a byte-order mark, or a byte of one. */
bool matcher_may_read_bom(const struct matcher *matcher);

/* What a line must contain for a match to start in it, or for the backtracker to give up on it. */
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

/* Text for a matcher that crosses lines: whole lines that end in LF alone, the last perhaps without it, with
 * TEXT_PADDING around them. */
struct passage {
    struct slice text;
    /* the lines in which matches may start, of which there is at least one; the rest is context */
    size_t start, end;
    bool goes_on; /* more may follow the text */
    size_t begun; /* this many bytes of the first of those lines belong to an earlier match */
};

/* Adds every match to `spans` and `attempts`, including the empty ones. `detail` must be MATCH_SPANS or more.
 * If the text goes on, it stops at the first attempt that depends on what follows, and returns that attempt's
 * start. Otherwise it returns SIZE_MAX. */
size_t matcher_find_across(struct match_scratch *scratch, const struct passage *passage,
                           enum match_detail detail, struct matches *matches);

/* Replaces `lines` with those in which a match may start. */
void matcher_find_first_lines(struct match_scratch *scratch, struct slice text, struct matches *lines);

/* An offset such that no attempt that starts before it depends on what follows the text. It is 0 if even an
 * attempt that started before the text might. This reads back from the end only as far as it must. */
size_t matcher_earliest_unfinished(struct match_scratch *scratch, struct slice text);
