/* When a search shows its progress bar, and how far it has got. */
#pragma once

#include "output/sink.h"
#include "report/report.h"
#include "walk/walk.h"

struct progress_meter {
    atomic_uint_fast64_t bytes_done; /* any thread adds to it */

    atomic_bool is_busy;

    /* The members below belong to the thread that has set `is_busy`. Under --merge, several may try at
     * once. */
    const struct walk_options *walk;
    struct sink *sink;
    struct report *report; /* if that shows the progress; else NULL */
    uint64_t bytes_in_all;
    int64_t started, next_showing;
};

/* If `walk` is NULL, there is never a bar. */
void progress_meter_init(struct progress_meter *meter, const struct walk_options *walk, struct sink *sink);

/* From now on the progress goes to the report's `note_progress`, and there is no bar. */
void progress_meter_hand_to(struct progress_meter *meter, const struct walk_options *walk,
                            struct report *report);

/* Draws the bar if it is due: after a second, on a terminal, and if the operands' size is known. */
void progress_meter_show(struct progress_meter *meter);
