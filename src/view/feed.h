/* A feed is what a search tells the screen as it goes: a window of its selected units, its last few, and
 * figures about them all. So the screen holds only a few units, however many there are. */
#pragma once

#include "report/report.h"
#include "report/time_bins.h"
#include "view/view_unit.h"

enum { FEED_WINDOW_UNITS = 1500, FEED_TAIL_UNITS = 300, FEED_NEIGHBOURS = 100 };

enum frame_kind { FRAME_WINDOW, FRAME_TAIL, FRAME_FIGURES, FRAME_CHANGE };

struct feed_figures {
    uint64_t count;
    struct search_progress progress;
    struct time_rows rows;
    uint64_t counts[TIME_MOST_CHOSEN_ROWS];
};

/* What the screen has received of one feed. A zeroed one is empty. */
struct feed {
    struct unit_list window, tail;
    struct feed_figures figures;
    bool has_begun;          /* something has arrived, so the search's patterns and tests are good */
    bool files_have_changed; /* since the search began */
};

/* Writes a frame to standard output, in the search's process. The body is packed units, the figures, or for
 * FRAME_CHANGE nothing. */
void feed_send(enum frame_kind kind, uint64_t first_unit, struct slice body);

/* On the screen's side: takes every complete frame off the front of `bytes`. */
void feed_take(struct feed *feed, byte_vec *bytes);
void feed_free(struct feed *feed);
