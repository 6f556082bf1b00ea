/* Following a program's choices in order, from one offset of a line, on a stack of its own.
 *
 * For a regular pattern, a choice that failed at an offset will fail there again, so once a line has
 * taken many steps the choices tried are remembered, and the time is linear. Any other pattern has a
 * budget of steps for each line. */
#pragma once

#include "match/program.h"

struct attempt {
    struct slice line;
    size_t start;
    size_t end;   /* where the match must end, or SIZE_MAX */
    bool longest; /* with no `end`: try every way and keep the longest, not the first */
};

enum attempt_result { ATTEMPT_FAILED, ATTEMPT_MATCHED, ATTEMPT_GAVE_UP };

struct frame {
    enum { FRAME_CHOICE, FRAME_RUN, FRAME_RESTORE } kind;
    uint32_t target; /* an instruction, or a register */
    size_t at;       /* an offset, or the register's old value */
    size_t floor;    /* FRAME_RUN: the last offset to give back to */
};

/* A zeroed one is ready. */
struct backtracker {
    VEC(struct frame) stack;
    size_vec registers, best;
    size_t steps;
    uint64_t *memo;
};

static inline void backtracker_new_line(struct backtracker *backtracker)
{
    backtracker->steps = 0;
    if (backtracker->memo)
        free(backtracker->memo);
    backtracker->memo = NULL;
}

/* A line's attempts must go left to right, each from the last match's end or later. After a match,
 * `groups` has the bounds of the match and its groups in pairs, until the next call. */
enum attempt_result backtrack(struct backtracker *backtracker, const struct program *program,
                              const struct attempt *attempt, const size_t **groups);

void backtracker_free(struct backtracker *backtracker);
