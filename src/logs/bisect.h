/* Finding where a time begins in a plain file whose lines are in order. */
#pragma once

#include "logs/timeline.h"

/* The position of a line, near the last that is before `since`, from which a search misses nothing at
 * or after that time. It is `bounds.start` if there is none, or if the file cannot be read. */
uint64_t bisect_file(int descriptor, struct span bounds, const struct log_clock *clock, uint8_t terminator,
                     instant since);
