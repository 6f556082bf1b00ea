/* Replaying several files' backlogs in order of time, as far as that is known. Each keeps its own order, and
 * ties go by rank. It is one thread's. */
#pragma once

#include "run/order/hold.h"
#include "run/order/replay.h"

struct merged_file {
    struct backlog backlog;
    struct hold hold; /* if a cursor fills the backlog directly */
    uint64_t rank;
    bool has_more; /* the driver can have more for the asking; if not, an open file is waiting to be written
                      to */

    struct replay_progress progress;
    struct instant latest; /* the time of the last selected unit to go */
    struct instant newest; /* the greatest of those so far */
    bool goes_back, has_told_of_disorder;
    struct instant next; /* that by which the first unit is placed */
};

/* Set the first three, and zero the rest. */
struct merger {
    struct replayer replayer;
    bool by_time;       /* or else by rank alone */
    int64_t idle_after; /* how long a unit waits for files that are waiting to be written to */

    VEC(struct merged_file *) files, heap;
};

/* It is the merger's to free. */
void merger_add(struct merger *merger, struct merged_file *file);

/* Adds a file that the cursor fills directly, and which `keeps` so many. */
struct merged_file *merger_hold(struct merger *merger, struct cursor *cursor, uint64_t keeps, uint64_t rank);

/* For files that have each kept their last `count` units. If it goes by time, it keeps only so many among
 * them all. Then -m and context apply. */
void merger_keep_last(struct merger *merger, uint64_t count);

/* Replays until it needs more of a file, or must wait for one. False if no more is wanted. */
bool merger_run(struct merger *merger);

/* For a search that may have no end: gives what the report prints after each file that has been replayed
 * whole. When that is depends on how the files were read, so other searches leave it to merger_free. */
void merger_end_finished_files(struct merger *merger);

/* Ends the files in their order. All the backlogs must be complete, and what is left in them is dropped. */
void merger_free(struct merger *merger);
