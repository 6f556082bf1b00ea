/* Building the tagged DFA's states and moves. For tagged.c only. */
#pragma once

#include "match/tagged/tagged.h"

enum {
    MOVE_MATCHES = 1, /* a match ends before the symbol */
    MOVE_DIES = 2,    /* no thread is left */
    MOVE_LOOPS = 4,   /* it returns to its state, as do the bytes that the state's loop does not stop at */
    MOVE_UNKNOWN = 8, /* ask tagged_find_move; `next` is the root of its questions, or 0 */
    MOVE_SCRIPT_SHIFT = 4,
};

/* After the alphabet's columns come the line's end, and a cell whose `next` is the index of the state's loop.
 */
enum { TAGGED_COLUMN_END, TAGGED_COLUMN_LOOP, TAGGED_EXTRA_COLUMNS };

/* A script is words. If the move matches, it starts with the rule's number and a descent. Then comes the
 * count of threads and a descent for each, or 0 if they are the first of the old ones and save nothing. A
 * descent is the parent's index, a count of registers, and those. */

static inline uint32_t tagged_extra_column(const struct tagged_dfa *dfa, uint32_t column)
{
    return (uint32_t)dfa->setup.alphabet->classes.count + column;
}

uint32_t tagged_add_start(struct tagged_dfa *dfa, enum side before);

/* The move from `state`, at the offset `at`. It may empty the cache, which voids every other state. */
struct tagged_move tagged_find_move(struct tagged_dfa *dfa, uint32_t state, uint32_t column, size_t at);

struct threads {
    const uint32_t *addresses;
    size_t count;
};

struct threads tagged_threads(const struct tagged_dfa *dfa, uint32_t state);
