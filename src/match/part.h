/* A part of a compiled list: rules of one kind, which are searched together, and apart from all the others.
 * So one slow rule cannot slow the rest of its list. A part is constant, and shared between threads. */
#pragma once

#include "dfa/minimal.h"
#include "match/backtrack/tune.h"
#include "match/literal/literal_set.h"
#include "match/look.h"
#include "match/matches.h"

#include <stdatomic.h>

enum part_kind {
    PART_STRINGS,      /* the plain strings of a long list */
    PART_REGULAR,      /* the rules that have only regular operations */
    PART_FUZZY,        /* the regular rules, under --fuzzy */
    PART_LOOKING,      /* a few rules that also have look-around */
    PART_BACKTRACKING, /* one rule that needs the backtracker */
};

enum engine { ENGINE_ADAPTIVE, ENGINE_NFA, ENGINE_LAZY, ENGINE_MINIMAL };

/* What the parts of a list have in common. */
struct list_basis {
    struct syntax syntax;
    struct look_table looks;
    const struct simd *simd;
    enum engine engine;
    enum match_bounds bounds;
    enum match_detail detail; /* the most that will be asked for */
    unsigned edits;           /* as in match_options */
    charset_id any_symbol;    /* only if there are edits */
    /* matches must report their rules, since the order of those decides between two parts */
    bool names_rules;
    bool lists_empty, skips_after_empty; /* as in match_options */
    bool crosses_lines;
    bool sees_cr;             /* a CR at a line's end could change an answer */
    size_t look_cache_budget; /* for each DFA of a look-around */
};

/* The classes of symbols under one meaning of "word character". A rule with (*UCP) has another meaning than
 * the rest. */
struct char_classes {
    struct charmap charmap;
    struct charset word; /* empty if no assertion looks for words */
    struct alphabet alphabet;
};

/* The part's minimal DFA. It is built by the first thread that has read enough text to pay for it. */
struct minimal_slot {
    _Atomic(struct minimal_dfa *) dfa;
    atomic_size_t next_attempt; /* try again when a thread has run this many bytes through its lazy DFA */
};

struct part {
    enum part_kind kind;
    const struct list_basis *basis;
    struct literal_set *literals; /* for PART_STRINGS, which uses none of the members below */

    const struct char_classes *char_classes;
    rule_vec rules;
    bool only_selects; /* it will never be asked for more than lines */

    /* Three covers of the rules (see syntax/cover.h). They are exact unless the part backtracks, and allow no
     * edits. */
    const struct ast *cover;
    const struct ast *starts;    /* trimmed to what decides where matches start */
    const struct ast *selecting; /* trimmed to what decides whether a line has one */

    /* A cover with no look-around that matches in each line that the part does. It is `selecting` without its
     * look-around, or under --fuzzy the exact subpatterns. */
    const struct ast *regular_cover;
    struct nfa forward;  /* from `regular_cover`; under --fuzzy, from `selecting` with the edits */
    size_t cache_budget; /* for each of its DFAs */
    struct minimal_slot *minimal;

    /* These are only made if starts will be needed. */
    struct nfa reversed;       /* from `starts` */
    struct nfa exact_reversed; /* for PART_FUZZY, in place of a program: from `cover`, with no edits */
    struct program program;
    struct tuned_program *tuned; /* for PART_BACKTRACKING */
    bool is_anchored;            /* every match starts at the start of its line */
    bool is_plain;               /* a match of `starts` is a whole match, with no groups to find */
    bool follows_others;         /* its matches depend on where the search went on, as by \G or (*SKIP) */
    size_t longest;              /* the most bytes in a match of `starts`, or in a fuzzy one; or SIZE_MAX */

    /* the bytes that neither `starts` nor its look-around can read, so no match extends past one */
    struct byteset barriers;
};

/* Makes the covers of `rules`, which may add sets to the syntax. */
void part_cover(struct part *part, struct syntax *syntax);

/* Makes the automata and the program. The alphabet of `char_classes` must already have been built from all
 * the covers. */
void part_compile(struct part *part, struct list_basis *basis);
void part_free(struct part *part);

/* Whether lines must be decided by trying each start, when this much detail is asked for. */
static inline bool part_tries_starts(const struct part *part, enum match_detail detail)
{
    return detail >= MATCH_SPANS || part->kind == PART_BACKTRACKING;
}
