/* The report that makes a feed. */
#pragma once

#include "view/feed.h"

enum feed_purpose {
    FEED_EVERYTHING,
    FEED_WINDOW,        /* only that, and then it ends */
    FEED_NEIGHBOURS_OF, /* only the lines around one, as its tail. Every line must be shown, as by --passthru.
                         */
};

struct feed_request {
    enum feed_purpose purpose;
    uint64_t window_start;
    bool numbers_lines;
    struct hit centre; /* for its neighbours: its name and offset */
};

/* It ends the process as soon as it has given all that was asked for. */
struct report *report_feed(const struct feed_request *request);
