/* One thread's automata for one part, each made when it is first needed. They answer three questions about a
 * line: whether it may have a match, where matches start, and where the match from a given start ends. */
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
    size_t epoch;             /* changes with each new text; see run_scan_end */
    enum match_detail detail; /* of the search under way */
};

/* The cycles spent so far on attempts and look-around, roughly. Only differences mean anything. */
size_t engines_work(const struct engines_shared *shared);

/* Zero it, then set `part` and `shared`. */
struct engines {
    const struct part *part;
    struct engines_shared *shared;

    struct lazy_dfa forward, reversed;
    const struct dfa_table *table; /* the lazy forward DFA's table, until the minimal one is built */
    size_t bytes_selected;
    struct tagged_dfa tagged;
    struct backtracker backtracker;
    struct literal_scratch literal;
    struct closest_scratch closest;

    /* The current line. */
    struct slice line;
    size_t spent, allowance; /* bytes read by attempts that failed, and how many they may read */
    size_t resume;           /* verbs forbid a start before this offset */

    /* The result of the last engines_mark_starts. */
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

/* Starts a new line. A technique may propose starts that do not match, and failing at each could take far
 * longer than marking the true ones. So unless `starts_are_marked`, failed attempts in this line get only a
 * small allowance. */
static inline void engines_enter_line(struct engines *engines, struct slice line, bool starts_are_marked)
{
    enum { FREE_BYTES = 512, ALLOWANCE_PER_BYTE = 8 };
    engines->line = line;
    engines->spent = engines->resume = engines->backtracker.steps = 0;
    engines->allowance = starts_are_marked ? SIZE_MAX : FREE_BYTES + ALLOWANCE_PER_BYTE * line.size;
    tagged_new_line(&engines->tagged);
}

/* Whether the line has a match from `from` on: dfa_find_match on the forward DFA, or a search of the set of
 * strings. */
enum dfa_verdict engines_select(struct engines *engines, size_t from, size_t idle_after, size_t *stopped);

/* Marks where the part's `starts` has a match that starts, and ends, within `range`. False if there is
 * none. */
bool engines_mark_starts(struct engines *engines, struct span range);

/* The first marked start from `at` on, or SIZE_MAX. `at` must not decrease between calls. */
size_t engines_next_start(struct engines *engines, size_t at);

/* Looks for the match at `start`; \G holds at `origin`. Attempts in a line go left to right, each from the
 * last match's end or later. ATTEMPT_OVERSPENT means that the allowance or the backtracker's budget has run
 * out. */
enum attempt_result engines_attempt(struct engines *engines, size_t start, size_t origin,
                                    struct match *match);

/* engines_attempt for a start where another part has matched by `rule`, and Perl's order of rules decides.
 * Only earlier rules can win, so a match by a later one may be missed or cut short. That keeps a long match
 * which loses from being read again at each start. */
enum attempt_result engines_attempt_before(struct engines *engines, size_t start, size_t origin,
                                           uint32_t rule, struct match *match);
