/* One thread's automata for one part, each made when it is first needed. They answer three questions about a
 * line: whether it may have a match, where matches start, and where the one from a start ends. */
#pragma once

#include "dfa/run.h"
#include "match/backtrack/backtrack.h"
#include "match/closest.h"
#include "match/part.h"
#include "match/tagged/tagged.h"
#include "match/usage.h"

/* What all of a thread's engines for one list share. */
struct engines_shared {
    struct look_oracle oracle;
    struct usage usage;
    size_t work;              /* see engines_work */
    size_t epoch;             /* as for run_scan_end */
    enum match_detail detail; /* of the search under way */
};

/* The cycles spent so far on attempts and look-around, roughly. Only differences mean anything. */
size_t engines_work(const struct engines_shared *shared);

/* Zero it, then set `part` and `shared`. */
struct engines {
    const struct part *part;
    struct engines_shared *shared;

    struct lazy_dfa forward, reversed;
    const struct dfa_table *table; /* the forward DFA's, until there is a minimal one */
    size_t bytes_selected;
    struct tagged_dfa tagged;
    struct backtracker backtracker;
    struct literal_scratch literal;
    struct closest_scratch closest;

    /* The line. */
    struct slice line;
    size_t spent, allowance; /* on attempts that failed, in bytes */
    size_t resume;           /* verbs forbid a start before this offset */

    /* The starts last marked. */
    struct span marked;
    VEC(uint64_t) marks;
    size_t next_mark;
    literal_match_vec literals; /* for PART_STRINGS and PART_FUZZY: the matches, which `next_mark` indexes */
};

struct match {
    struct span span;
    const size_t *bounds; /* the registers of the part's program, or NULL if it has no groups */
    uint32_t rule;
};

void engines_free(struct engines *engines);

/* The forward lazy DFA. It also sets `table`, to the minimal DFA's once that has been built. */
struct lazy_dfa *engines_forward_dfa(struct engines *engines);

/* Notes that `table` has run over so many bytes. */
void engines_count_selected(struct engines *engines, size_t bytes);

/* A filter's starts may be false, and failing at each could take far longer than marking the true ones. So
 * unless `starts_are_marked`, attempts in this line get only a small allowance. */
static inline void engines_enter_line(struct engines *engines, struct slice line, bool starts_are_marked)
{
    enum { FREE_BYTES = 512, ALLOWANCE_PER_BYTE = 8 };
    engines->line = line;
    engines->spent = engines->resume = engines->backtracker.steps = 0;
    engines->allowance = starts_are_marked ? SIZE_MAX : FREE_BYTES + ALLOWANCE_PER_BYTE * line.size;
    tagged_new_line(&engines->tagged);
}

/* As dfa_find_match, for the forward DFA or the strings. */
enum dfa_verdict engines_select(struct engines *engines, size_t from, size_t patience, size_t *stopped);

/* Marks the starts of the matches of the part's `starts` that lie within `range`. False if there are none. */
bool engines_mark_starts(struct engines *engines, struct span range);

/* The first marked start from `at` on, or SIZE_MAX. `at` must not go back. */
size_t engines_next_start(struct engines *engines, size_t at);

/* Looks for the match at `start`; \G holds at `origin`. Attempts in a line go left to right, each from the
 * last match's end or later. ATTEMPT_OVERSPENT means that the allowance or the backtracker's budget has run
 * out. */
enum attempt_result engines_attempt(struct engines *engines, size_t start, size_t origin,
                                    struct match *match);

/* The same where another part has matched at `start`, by Perl's rule: a match by its `rule` or a later one
 * may be missed or cut short. This keeps a long match that loses from being read again at each start. */
enum attempt_result engines_attempt_before(struct engines *engines, size_t start, size_t origin,
                                           uint32_t rule, struct match *match);
