/* The backtracker's rarer instructions: bodies, calls and verbs. For backtrack.c only. */
#pragma once

#include "match/backtrack/backtrack.h"

/* Where to go on. */
struct place {
    uint32_t address;
    size_t at; /* or FAILED */
};

#define FAILED SIZE_MAX

void control_grow_stack(struct backtracker *backtracker);

static inline void push_frame(struct backtracker *backtracker, enum frame_kind kind, uint32_t target,
                              size_t at, size_t extra)
{
    if (__builtin_expect(backtracker->top == backtracker->stack_end, 0))
        control_grow_stack(backtracker);
    struct frame *frame = backtracker->top++;
    frame->kind = kind;
    frame->target = target;
    frame->at = at;
    frame->extra = extra;
}

/* Runs the instruction at `place`, which is OP_ENTER or one after it in `enum opcode`. */
struct place control_step(struct backtracker *backtracker, struct place place);

/* Acts on a frame of one of those instructions, which has just been taken off the stack. */
struct place control_resume(struct backtracker *backtracker, const struct frame *popped);
