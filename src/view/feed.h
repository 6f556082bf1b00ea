/* A feed is what a search tells the screen as it goes: a window of its hits, its last few, and figures about
 * them all. So the screen holds the same few hits however many there are. */
#pragma once

#include "report/report.h"
#include "report/time_bins.h"
#include "view/hits.h"

enum { FEED_WINDOW_HITS = 1500, FEED_TAIL_HITS = 300, FEED_NEIGHBOURS = 100 };

enum frame_kind { FRAME_WINDOW, FRAME_TAIL, FRAME_FIGURES, FRAME_CHANGE };

struct feed_figures {
    uint64_t count;
    struct search_progress progress;
    struct time_rows rows;
    uint64_t counts[TIME_MOST_CHOSEN_ROWS];
};

/* What the screen has had of one. A zeroed one is empty. */
struct feed {
    struct hit_list window, tail;
    struct feed_figures figures;
    bool has_begun;          /* something has come, so its patterns and tests are good */
    bool files_have_changed; /* since the search */
};

/* In the search's process, on standard output. The body is packed hits, the figures, or for a change nothing.
 */
void feed_send(enum frame_kind kind, uint64_t first_hit, struct slice body);

/* On the screen's side: takes all that has come whole off the front of `bytes`. */
void feed_take(struct feed *feed, byte_vec *bytes);
void feed_free(struct feed *feed);
