/* The backtracker's rarer instructions: bodies, calls and verbs. For backtrack.c only. */
#pragma once

#include "match/backtrack/state.h"

/* The next instruction, and the offset in the line. */
struct place {
    uint32_t address;
    size_t at; /* or FAILED */
};

#define FAILED SIZE_MAX

/* Runs the instruction at `place`, which is OP_ENTER or one after it in `enum opcode`. */
struct place control_step(struct backtracker *backtracker, struct place place);

/* Backtracks into a frame of one of those instructions, which has just been popped. */
struct place control_resume(struct backtracker *backtracker, const struct frame *popped);
