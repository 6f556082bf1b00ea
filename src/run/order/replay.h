/* Giving held units to the search's report, each as a chunk of its own. So every report works with --last and
 * --merge, and none knows of them. */
#pragma once

#include "run/order/held_chunk.h"
#include "run/ordered_output.h"
#include "run/running_search.h"

/* What has been replayed of one backlog. A zeroed one has not begun. */
struct replay_progress {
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
    const struct backlog *previous; /* the backlog of the last unit */
    bool is_full;                   /* the report can take no more */

    /* The unit that is being shown. `whole` is its only group of context. */
    struct held_chunk held;
    struct span whole;
    struct chunk_context context;
    struct excerpt excerpt;
};

/* Pops the first unit and shows it. False if there is none, or no more is wanted. */
bool replay_unit(struct replayer *replayer, struct backlog *backlog, struct replay_progress *progress);

/* For a backlog that is complete: gives what the report prints after a file, and any error. It adds to the
 * searcher's totals. */
void replay_end(struct replayer *replayer, const struct backlog *backlog,
                const struct replay_progress *progress);

/* Puts what has been made into the output. False if no more is wanted. */
bool replayer_flush(struct replayer *replayer);
void replayer_free(struct replayer *replayer);
