/* Under --follow, a report that shows nothing until it finishes: a terminal gets previews of it, and an
 * interrupt ends the search instead of the program. */
#pragma once

#include "output/terminal.h"
#include "run/running_search.h"

/* A zeroed one has shown nothing. */
struct live_report {
    int64_t next_preview;
    int64_t changed_at, shown_at;
    struct terminal_size size; /* the terminal's, at the last preview */
};

/* These two do nothing unless the report has a `preview`. */
void live_report_start(const struct running_search *search);

/* `searcher` must be the only one that is out of the pool. `has_changed` says that a file has been read since
 * the last call. */
void live_report_show(struct live_report *live, const struct running_search *search,
                      struct searcher *searcher, bool has_changed);

bool live_report_is_interrupted(void);
