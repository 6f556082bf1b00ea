/* Running a DFA over one line. `line` has no line ending, and offsets are into it. */
#pragma once

#include "dfa/lazy.h"

enum dfa_verdict {
    DFA_NONE,
    DFA_FOUND,
    DFA_IDLE, /* none so far, and the rest of the line can be searched afresh from where it stopped */
};

/* Whether a match starts at `from` or later. `table` is that of `lazy`, whose goal is DFA_ANY_MATCH, or
 * the minimal one. Once past `patience` it may stop idle. `stopped` is how far it read. */
enum dfa_verdict dfa_find_match(const struct dfa_table *table, struct lazy_dfa *lazy, struct slice line,
                                size_t from, size_t patience, size_t *stopped);

/* Reads `range` in the DFA's direction, and sets bit i - range.start of `marks` for each offset i where a
 * match that lies within the range ends, as read. Both ends of the range are such offsets, and must lie
 * between symbols. So a reversed NFA, read backwards, marks where the pattern's matches start. The goal is
 * DFA_EVERY_END. True if any bit was set. */
bool dfa_mark_ends(struct lazy_dfa *lazy, struct slice line, struct span range, uint64_t *marks);

/* Whether a match runs from `at` in the DFA's direction. The goal is DFA_FROM_START. Adds the bytes that it
 * read to `read`. */
bool dfa_matches_from(struct lazy_dfa *lazy, struct slice line, size_t at, size_t *read);

/* Reads from `at` in the DFA's direction, and returns the furthest offset at which a match ends, as read;
 * `at` if none does. It stops at `limit`, and returns that if one still might. The goal is DFA_FROM_START. */
size_t dfa_furthest_end(struct lazy_dfa *lazy, struct slice line, size_t at, size_t limit);
