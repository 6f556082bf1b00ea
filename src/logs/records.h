/* Which lines start a record, when the user has given no pattern for that. */
#pragma once

#include "logs/time/log_clock.h"

/* The most lines before one that are read to tell whether it starts a record. */
enum { RECORD_LOOK_BACK_LINES = 9 };

/* Whether the line [start, after) does: it has a time of its own, or in a file with none is not indented; and
 * it is not part of a stack trace. */
bool record_starts_at(const struct log_clock *clock, const uint8_t *text, struct span line,
                      uint8_t terminator);
