/* The tagged DFA. From a start, it finds where the match ends, by Perl's rule or POSIX's, and its groups.
 *
 * It is a lazy DFA whose states are ordered lists of NFA threads, as in RE2. Its moves carry "tags", after
 * Laurikari (2000): scripts that say which thread each new one comes from, and which registers it saves. A
 * state that loops on a class of bytes skips them by a vector scan. It is not shared between the process's
 * threads. */
#pragma once

#include "match/tagged/cache.h"
#include "match/tagged/history.h"

#define TAGGED_NO_MATCH SIZE_MAX

struct tagged_dfa {
    struct tagged_cache cache;
    bool sees_sides; /* some assertion tells a word or a newline from other symbols */

    /* The caller may set this before a run, if it has no use for a match by the code from this address on. */
    uint32_t address_limit;

    /* The pairs of a checkpoint and a thread that this line's runs have passed. */
    struct intern visited;
    struct history history;
    size_t
        *bounds; /* after a match: as the program's first registers, with GROUP_UNSET for a group left out */
    uint32_t rule;
    size_t stopped; /* how far the last run read */
    bool ran_out;   /* the last run still had threads at the end of the line */
    size_t skipped; /* how many of those bytes it passed by vector scans */
};

void tagged_init(struct tagged_dfa *dfa, const struct tagged_setup *setup);
void tagged_free(struct tagged_dfa *dfa); /* also takes a zeroed one */

static inline void tagged_new_line(struct tagged_dfa *dfa)
{
    if (dfa->visited.slots)
        intern_free(&dfa->visited);
}

/* The end of the match that starts at `start`, or TAGGED_NO_MATCH. `epoch` is as for run_scan_end.
 *
 * Listing a line's matches would be quadratic if each run could read to the line's end. So runs record the
 * threads that they hold at checkpoints, and stop at a checkpoint where they hold no new one. That loses
 * nothing: the earlier run with the same thread ended its match before this point, so that thread leads to no
 * match. The argument needs calls to go left to right, each from the last match's end or later. */
size_t tagged_match(struct tagged_dfa *dfa, struct slice line, size_t start, size_t epoch);
