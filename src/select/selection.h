/* What is selected in one chunk. A zeroed one is empty, and its memory is used again for the next chunk. */
#pragma once

#include "select/units.h"

/* How many lines of a chunk end before an offset, recorded so that they need not be counted again. */
struct line_checkpoint {
    size_t offset;
    uint64_t lines;
};

struct selection {
    /* `lines` holds the selected units, unless the strategy only counts, and `line_count` is their number.
     * `spans` holds the main patterns' matches, including those in units that another filter dropped; under
     * -v it is empty. */
    struct matches selected;

    /* How many lines end in the chunk. It is counted only if the strategy numbers lines, and a later chunk or
     * context could need it. */
    size_t line_count;
    VEC(struct line_checkpoint) checkpoints;

    /* the chunk has a gap or NULs that its reader did not handle, so the rest is not valid */
    bool must_reread;
};

/* Keeps only the first `count` units. There must be more than that. */
void selection_keep_first(struct selection *selection, struct units units, size_t count);

/* The same for the last `count`. */
void selection_keep_last(struct selection *selection, struct units units, size_t count);
void selection_free(struct selection *selection);
