/* What is selected in one chunk. A zeroed one is empty, and its memory is used again for the next chunk. */
#pragma once

#include "select/units.h"

/* How many lines of a chunk end before an offset, so that they need not be counted again. */
struct milestone {
    size_t offset;
    uint64_t lines;
};

struct selection {
    /* Its `lines` are the selected units, unless the strategy only counts, and `line_count` is how many those
     * are. Its `spans` are the main patterns' matches, in units that were dropped too; under -v there are
     * none. */
    struct matches selected;

    /* If the strategy numbers lines, and a later chunk or context could need it: how many end in the chunk.
     */
    size_t line_count;
    VEC(struct milestone) milestones;

    bool must_reread; /* the chunk has a gap or NULs that its reader left unhandled, so none of this holds */
};

/* Keeps only the first `count` units. There must be more than that. */
void selection_keep_first(struct selection *selection, struct units units, size_t count);

/* The same for the last `count`. */
void selection_keep_last(struct selection *selection, struct units units, size_t count);
void selection_free(struct selection *selection);
