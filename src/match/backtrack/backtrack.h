/* The backtracker, for the patterns that no automaton can run. It follows a program's choices in order, from
 * one offset of a line, on a stack of its own. That can take exponential time, so each line has a budget of
 * steps. */
#pragma once

#include "match/backtrack/state.h"

enum attempt_result { ATTEMPT_FAILED, ATTEMPT_MATCHED, ATTEMPT_OVERSPENT };

/* Tries to match at `start`. The steps that this takes depend only on the program, the line, `start` and
 * `origin`. */
enum attempt_result backtrack(struct backtracker *backtracker, size_t start);
