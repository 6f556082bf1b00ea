/* Running a DFA over one line. `line` has no line ending, and offsets are into it. */
#pragma once

#include "dfa/lazy.h"

enum dfa_verdict {
    DFA_NONE,
    DFA_FOUND,
    /* no match yet and none in progress, so the rest of the line can be searched afresh from where it
     * stopped */
    DFA_IDLE,
};

/* Whether a match starts at `from` or later. `table` is either the table of `lazy`, whose goal is
 * DFA_ANY_MATCH, or the minimal one. Past the offset `idle_after`, it stops as soon as no match is in
 * progress. `stopped` is set to how far it read. */
enum dfa_verdict dfa_find_match(const struct dfa_table *table, struct lazy_dfa *lazy, struct slice line,
                                size_t from, size_t idle_after, size_t *stopped);

/* Reads `range` in the DFA's direction, and marks each offset i at which a match within the range ends, by
 * setting bit i - range.start of `marks`. So a reversed NFA, read backwards, marks where the pattern's
 * matches start. Both ends of the range count as offsets, and must lie between symbols. The goal must be
 * DFA_EVERY_END. True if any bit was set. */
bool dfa_mark_ends(struct lazy_dfa *lazy, struct slice line, struct span range, uint64_t *marks);

/* Whether a match runs from `at` in the DFA's direction. The goal is DFA_FROM_START. Adds the bytes that it
 * read to `read`. */
bool dfa_matches_from(struct lazy_dfa *lazy, struct slice line, size_t at, size_t *read);

/* Reads from `at` in the DFA's direction, and returns the furthest offset at which a match from there ends,
 * or `at` if none does. If a match is still possible at `limit`, it stops and returns `limit`. The goal must
 * be DFA_FROM_START. */
size_t dfa_furthest_end(struct lazy_dfa *lazy, struct slice line, size_t at, size_t limit);
