/* One part of a compiled list: rules of one kind, which are searched together and apart from all others. So
 * no rule decides how the rest of its list runs. A part is constant, and shared between threads. */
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
    PART_FUZZY,        /* all of those, if edits are allowed */
    PART_LOOKING,      /* a few that also have look-around */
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
    bool names_rules;         /* where two parts match at one start, their rules' order may decide */
    bool lists_empty, skips_after_empty; /* as in match_options */
    bool crosses_lines;
    bool sees_cr;             /* a CR at a line's end could change an answer */
    size_t look_cache_budget; /* for each DFA of a look-around */
};

/* The classes of symbols, for one meaning of "word character": (*UCP) gives a rule another. */
struct lettering {
    struct charmap charmap;
    struct charset word; /* empty if no assertion looks for words */
    struct alphabet alphabet;
};

/* Filled in by the first thread that has read enough to pay for it. */
struct minimal_slot {
    _Atomic(struct minimal_dfa *) dfa;
    atomic_size_t next_attempt; /* in bytes that one thread has run through its lazy DFA */
};

struct part {
    enum part_kind kind;
    const struct list_basis *basis;
    struct literal_set *literals; /* for PART_STRINGS, which has nothing below */

    const struct lettering *lettering;
    rule_vec rules;
    bool only_selects; /* it will never be asked for more than lines */

    /* Three covers (see syntax/cover.h), which are exact unless the part backtracks. Any edits come on top.
     */
    const struct ast *cover;
    const struct ast *starts;    /* trimmed to what decides where matches start */
    const struct ast *selecting; /* trimmed to what decides whether a line has one */

    /* Each line with a match has one of this: `selecting` with no look-around, or the pieces that edits
     * spare. */
    const struct ast *filter;
    struct nfa forward;  /* from `filter`; or from `selecting`, with the edits */
    size_t cache_budget; /* for each of its DFAs */
    struct minimal_slot *minimal;

    /* These are only made if starts will be needed. */
    struct nfa reversed;       /* from `starts` */
    struct nfa exact_reversed; /* for PART_FUZZY, in place of a program: from `cover`, with no edits */
    struct program program;
    struct tuned_program *tuned; /* for PART_BACKTRACKING */
    bool is_anchored;            /* every match starts at the start of its line */
    bool is_plain;               /* a match is just what `starts` matches: there is no more to find */
    bool follows_others;         /* its matches depend on where the search went on, as by \G or (*SKIP) */
    size_t longest;              /* the most bytes in a match of `starts`, or in a fuzzy one; or SIZE_MAX */

    struct byteset barriers; /* the bytes that neither `starts` nor its look-around can read past */
};

/* Makes the covers of `rules`, which may add sets to the syntax. */
void part_cover(struct part *part, struct syntax *syntax);

/* Makes the automata and the program. The lettering's alphabet must have been built from all the covers. */
void part_compile(struct part *part, struct list_basis *basis);
void part_free(struct part *part);

/* Whether a line is decided by trying its starts, when this much is asked for. */
static inline bool part_tries_starts(const struct part *part, enum match_detail detail)
{
    return detail >= MATCH_SPANS || part->kind == PART_BACKTRACKING;
}
