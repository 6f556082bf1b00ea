/* Which lines start a record, when the user has given no pattern for that. */
#pragma once

#include "logs/time/log_clock.h"

/* The most lines before one that are read to tell whether it starts a record. */
enum { RECORD_LOOK_BACK_LINES = 9 };

/* Whether a line starts a record. It does if it has a time of its own, or, in a file with no times, is not
 * indented; but never if it is part of a stack trace. */
bool record_starts_at(const struct log_clock *clock, const uint8_t *text, struct span line,
                      uint8_t terminator);
