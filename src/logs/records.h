/* Which lines start a record, when the user has given no pattern for that. */
#pragma once

#include "logs/time/log_clock.h"

/* Whether the line [start, after) does: it has a time of its own, or in a file with none is not indented; and
 * it is not part of a stack trace. To tell, a few lines before it in `text` may be read. */
bool record_starts_at(const struct log_clock *clock, const uint8_t *text, struct span line,
                      uint8_t terminator);
