/* Running a DFA over one line. `line` has no line ending, and offsets are into it. */
#pragma once

#include "dfa/lazy.h"

#define DFA_NO_MATCH SIZE_MAX

enum dfa_verdict {
    DFA_NONE,
    DFA_FOUND,
    DFA_IDLE, /* none so far, and the rest of the line can be searched afresh from where it stopped */
};

/* Whether a match starts at `from` or later. `table` is that of `lazy`, whose goal is DFA_ANY_MATCH, or
 * the minimal one. Once past `patience` it may stop idle. `stopped` is how far it read. */
enum dfa_verdict dfa_find_match(const struct dfa_table *table, struct lazy_dfa *lazy, struct slice line,
                                size_t from, size_t patience, size_t *stopped);

/* Sets bit i - from of `starts` for each offset i from `from` on where a match starts; the line's
 * end is an offset too. `reversed` has a reversed NFA and the goal DFA_EVERY_END. */
bool dfa_mark_starts(struct lazy_dfa *reversed, struct slice line, size_t from, uint64_t *starts);

/* The end of the longest match that starts at `start`, or DFA_NO_MATCH; the goal is DFA_FROM_START.
 *
 * Listing a line's matches would be quadratic if each run could read to the line's end. So runs
 * note in `visited` the NFA states that they hold at checkpoints, and stop at one with nothing new:
 * a run that passed there before ended its match sooner, so those states lead to none. Calls must
 * go left to right, each from the last match's end or later; empty `visited` for a new line. */
size_t dfa_longest_match(struct lazy_dfa *lazy, struct slice line, size_t start, struct intern *visited);
