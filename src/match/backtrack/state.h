/* The backtracker's registers and stack. */
#pragma once

#include "match/backtrack/tune.h"
#include "match/matches.h"
#include "simd/run_scan.h"

/* The value of a register that has not been written. It is also how a group that took no part is reported. */
#define REGISTER_UNSET GROUP_UNSET

/* What to do on backtracking into a frame. `target` is an instruction's address unless the comment says
 * otherwise. */
enum frame_kind {
    FRAME_CHOICE,       /* go on from `target` at the offset `at` */
    FRAME_RUN,          /* the run at `target` ended at `at`, and can give symbols back as far as `extra` */
    FRAME_LAZY_RUN,     /* the run at `target` ended at `at`, and can take `extra` more symbols */
    FRAME_BACK,         /* the OP_BACK at `target` reached `at`, and can go `extra` symbols further */
    FRAME_RESTORE,      /* the register `target` was `at` */
    FRAME_RESTORE_PAIR, /* and the register after it was `extra` */
    FRAME_BODY,         /* the OP_ENTER at `target` was at the offset `at`, with `extra` words of calls */
    FRAME_CALL,         /* the call whose record is at `at` began */
    FRAME_VERB,         /* the verb at `target` was passed at the offset `at` */
};

struct frame {
    enum frame_kind kind;
    uint32_t target;
    size_t at, extra;
};

/* One thread's state for one program. */
struct backtracker {
    const struct tuned_program *tuned;
    const struct simd *simd;
    struct frame *stack, *top, *stack_end;
    size_t *registers;      /* the program's, and then the offset of the innermost call's record */
    bool dirty;             /* the last attempt did not leave the registers and the stack clear */
    size_vec calls;         /* records, as control.c lays them out */
    struct run_scan *scans; /* one for each of the program's tests */

    /* The caller sets these for each line. */
    struct slice line;
    bool longest; /* POSIX's rule: try every way, and keep the longest match */
    size_t epoch; /* as for run_scan_end */
    size_t steps, step_limit;

    size_t origin; /* the caller sets it for each attempt: where \G holds */

    size_t *bounds;    /* after a match: the program's first registers */
    size_t next_start; /* after a failure: verbs forbid an attempt before this offset */
};

void backtracker_init(struct backtracker *backtracker, const struct tuned_program *tuned,
                      const struct simd *simd);
void backtracker_free(struct backtracker *backtracker); /* also takes a zeroed one */

static inline size_t stack_height(const struct backtracker *backtracker)
{
    return (size_t)(backtracker->top - backtracker->stack);
}

void backtracker_grow_stack(struct backtracker *backtracker);

static inline void push_frame(struct backtracker *backtracker, enum frame_kind kind, uint32_t target,
                              size_t at, size_t extra)
{
    if (__builtin_expect(backtracker->top == backtracker->stack_end, 0))
        backtracker_grow_stack(backtracker);
    struct frame *frame = backtracker->top++;
    frame->kind = kind;
    frame->target = target;
    frame->at = at;
    frame->extra = extra;
}
