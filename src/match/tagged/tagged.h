/* The tagged DFA: from a start, it finds where the match ends, by Perl's rule or POSIX's, and its groups.
 *
 * It is a lazy DFA whose states are ordered lists of threads (as in RE2), and whose moves carry "tags":
 * scripts that say which thread each new one comes from, and which registers it saves (after Laurikari,
 * 2000). A state that loops on a class of bytes skips them by a vector scan. One thread of the process owns
 * one. */
#pragma once

#include "match/tagged/cache.h"
#include "match/tagged/history.h"

#define TAGGED_NO_MATCH SIZE_MAX

struct tagged_dfa {
    struct tagged_cache cache;
    bool sees_sides; /* some assertion tells a word or a newline from other symbols */

    /* The caller may set this before a run: it has no use for a match by the code from this address on. */
    uint32_t address_limit;

    /* A line's runs. */
    struct intern visited;
    struct history history;
    size_t
        *bounds; /* after a match: as the program's first registers, with GROUP_UNSET for a group left out */
    uint32_t rule;
    size_t stopped; /* how far the last run read */
    bool ran_out;   /* it still had threads at the end of the line */
    size_t skipped; /* how many of those bytes it passed by vector scans */
};

void tagged_init(struct tagged_dfa *dfa, const struct tagged_setup *setup);
void tagged_free(struct tagged_dfa *dfa); /* a zeroed one too */

static inline void tagged_new_line(struct tagged_dfa *dfa)
{
    if (dfa->visited.slots)
        intern_free(&dfa->visited);
}

/* The end of the match that starts at `start`, or TAGGED_NO_MATCH. `epoch` is as for run_scan_end.
 *
 * Listing a line's matches would be quadratic if each run could read to the line's end. So runs note the
 * threads that they hold at checkpoints, and stop at one with nothing new: a run that passed there before
 * ended its match sooner, so those threads lead to none. Calls must therefore go left to right, each from the
 * last match's end or later. */
size_t tagged_match(struct tagged_dfa *dfa, struct slice line, size_t start, size_t epoch);
