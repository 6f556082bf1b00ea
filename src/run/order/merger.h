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
    struct instant next;   /* that by which the first unit is placed */
};

/* Set the first three, and zero the rest. */
struct merger {
    struct replayer replayer;
    bool by_time;     /* or else by rank alone */
    int64_t patience; /* how long a unit waits for files that are waiting to be written to */

    VEC(struct merged_file *) files, heap;
};

/* The merger frees it, once its backlog is complete and has been replayed. */
void merger_add(struct merger *merger, struct merged_file *file);

/* Adds a file that the cursor fills directly, and which `keeps` so many. */
struct merged_file *merger_hold(struct merger *merger, struct cursor *cursor, uint64_t keeps, uint64_t rank);

/* For files that have each kept their last `count` units. If it goes by time, it keeps only so many among
 * them all. Then -m and context apply. */
void merger_keep_last(struct merger *merger, uint64_t count);

/* Replays until it needs more of a file, or must wait for one. False if no more is wanted. */
bool merger_run(struct merger *merger);

/* All the backlogs must be complete. What is left in them is dropped. */
void merger_free(struct merger *merger);
