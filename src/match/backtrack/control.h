/* The backtracker's rarer instructions: bodies, calls and verbs. For backtrack.c only. */
#pragma once

#include "match/backtrack/backtrack.h"

/* Where to go on. */
struct place {
    uint32_t address;
    size_t at; /* or FAILED */
};

#define FAILED SIZE_MAX

static inline void push_frame(struct backtracker *backtracker, enum frame_kind kind, uint32_t target, size_t at,
                              size_t extra)
{
    vec_push(&backtracker->stack, (struct frame){kind, target, at, extra});
}

static inline void set_register(struct backtracker *backtracker, uint32_t index, size_t value)
{
    push_frame(backtracker, FRAME_RESTORE, index, backtracker->registers[index], 0);
    backtracker->registers[index] = value;
}

/* Runs the instruction at `place`, which is OP_ENTER or one after it in `enum opcode`. */
struct place control_step(struct backtracker *backtracker, struct place place);

/* Acts on a frame of one of those instructions, which has just been taken off the stack. */
struct place control_resume(struct backtracker *backtracker, struct frame frame);
