/* What a matcher and its scratch hold. For the files of this folder only. */
#pragma once

#include "dfa/minimal.h"
#include "match/backtrack.h"
#include "match/literal_set.h"
#include "match/matcher.h"
#include "match/plan.h"

#include <stdatomic.h>

enum engine { ENGINE_ADAPTIVE, ENGINE_NFA, ENGINE_LAZY, ENGINE_MINIMAL };

/* Filled in by the first thread that has read enough to pay for it. */
struct minimal_slot {
    _Atomic(struct minimal_dfa *) dfa;
    atomic_size_t next_attempt; /* in bytes that one thread has run through its lazy DFA */
};

struct matcher {
    struct syntax syntax;
    const struct simd *simd;
    enum engine engine;
    const struct technique *forced;

    /* A long list's plain strings are a set; the other patterns are one tree. Either may be NULL. */
    struct literal_set *literals;
    const struct ast *regular;   /* the tree's regular cover */
    const struct ast *selecting; /* that, trimmed to what decides whether a line matches */
    bool sees_cr;                /* a CR at a line's end could change an answer */

    struct alphabet alphabet;
    struct nfa selector;          /* from `selecting` */
    struct nfa forward, reversed; /* from `regular`, where bounds are needed */
    struct program *program;      /* where priority, groups or backtracking are */
    struct minimal_slot *minimal;
};

struct match_scratch {
    const struct matcher *matcher;
    struct line_ending ending;
    struct plan line_plan, span_plan, literal_plan;

    struct lazy_dfa selector, forward, reversed; /* each is made when first needed */
    const struct dfa_table *table;               /* the selector's, until there is a minimal one */
    size_t bytes_selected;

    struct intern visited;
    VEC(uint64_t) starts;
    struct backtracker backtracker;
    struct literal_scratch literal;
    span_vec literal_spans, spare;
    struct matches regular_lines, literal_lines;
};

struct lazy_dfa *scratch_selector(struct match_scratch *scratch);
struct lazy_dfa *scratch_forward(struct match_scratch *scratch);
struct lazy_dfa *scratch_reversed(struct match_scratch *scratch);
