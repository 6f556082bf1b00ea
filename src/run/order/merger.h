/* Replaying several files' backlogs in order of time, as far as that order is known. Each file keeps its own
 * order, and ties go by rank. One thread uses it at a time. */
#pragma once

#include "run/order/hold.h"
#include "run/order/replay.h"

struct merged_file {
    struct backlog backlog;
    struct hold hold; /* used only if a cursor fills the backlog directly */
    uint64_t rank;
    bool has_more; /* the driver could read more now; if not, an open file is waiting for its writer */

    struct replay_progress progress;
    struct instant latest; /* the time of the last selected unit that was placed */
    struct instant newest; /* the greatest such time so far */
    bool goes_back, has_told_of_disorder;
    struct instant next; /* the time by which its first unit is ordered */
};

/* Set the first three, and zero the rest. */
struct merger {
    struct replayer replayer;
    bool by_time;       /* or else by rank alone */
    int64_t idle_after; /* how long a unit waits for files that are waiting for their writers */

    VEC(struct merged_file *) files, heap;
};

/* The merger frees the file. */
void merger_add(struct merger *merger, struct merged_file *file);

/* Adds a file whose backlog the cursor fills directly, as hold_open does. */
struct merged_file *merger_hold(struct merger *merger, struct cursor *cursor, uint64_t keeps, uint64_t rank);

/* For files that have each kept their last `count` units. If merging by time, it keeps only `count` among
 * them all. Then -m and context are applied. */
void merger_keep_last(struct merger *merger, uint64_t count);

/* Replays until it needs more of some file, or must wait for one. False if no more output is wanted. */
bool merger_run(struct merger *merger);

/* For a search that may never end: gives what the report prints after each file that has been replayed whole.
 * The moment depends on how the files were read, so other searches leave this to merger_free. */
void merger_end_finished_files(struct merger *merger);

/* Ends the files in their order. All the backlogs must be complete, and what is left in them is dropped. */
void merger_free(struct merger *merger);
