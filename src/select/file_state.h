/* What is known about a file at one chunk: its clock and its header. With it, any thread can read that
 * chunk's lines. Zeroed, it knows nothing. */
#pragma once

#include "logs/fields/columns/file_columns.h"
#include "logs/time/file_clock.h"

struct file_state {
    struct chunk_times times;
    struct chunk_columns columns;
    const uint64_t *origins; /* for each line, the number to show in place of its own; or NULL */
};

/* The same for a single unit, kept after its chunk has gone. */
struct unit_state {
    struct instant time;         /* if the strategy reads times */
    const struct header *header; /* or NULL */
    uint64_t origin;             /* the line number to show */
};
