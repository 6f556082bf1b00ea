/* Giving held units to the report at last, each as a chunk of its own. So every report works with --last and
 * --merge, and none knows of them. */
#pragma once

#include "run/order/backlog.h"
#include "run/ordered_output.h"
#include "run/running_search.h"

/* How far one backlog has been replayed. A zeroed one has not begun. */
struct replay_progress {
    uint64_t shown;       /* selected units; -m applies to those that --last leaves */
    uint64_t owed;        /* context after the last of them */
    uint64_t joined;      /* the lines of those that matches have joined to their first */
    uint64_t line_number; /* of the last unit */
    struct totals totals;
    bool hid_invalid;
};

/* Set the first three, and zero the rest. It must not move once it has shown a unit. */
struct replayer {
    const struct running_search *search;
    struct searcher *searcher;
    struct ordered_output *output;

    struct page page;
    byte_vec label;                 /* for the lines of the next unit */
    const struct backlog *previous; /* that of the last unit, if it was shown */
    bool is_full;                   /* the report can take no more */

    /* The unit that is being shown. These point to each other, and are used again for the next. */
    struct chunk chunk;
    struct file_state state;
    struct chunk_view view;
    struct selection selection;
    struct span whole;
    struct chunk_context context;
    struct excerpt excerpt;
};

/* Pops the first unit, and shows it if it is wanted. False if there is none. */
bool replay_unit(struct replayer *replayer, struct backlog *backlog, struct replay_progress *progress);

/* For a backlog that is complete: what the report prints after a file, and any fault. Adds to the searcher's
 * figures. */
void replay_end(struct replayer *replayer, const struct backlog *backlog,
                const struct replay_progress *progress);

/* Puts what has been made into the output. False if no more is wanted. */
bool replayer_flush(struct replayer *replayer);
void replayer_free(struct replayer *replayer);
