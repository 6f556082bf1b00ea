/* The report that makes a feed. */
#pragma once

#include "view/feed.h"

enum feed_purpose {
    FEED_EVERYTHING,
    FEED_WINDOW, /* only the window, and then the search ends */
    /* only the lines around one, sent as the tail; every line must be shown, as by --passthru */
    FEED_NEIGHBOURS_OF,
};

struct feed_request {
    enum feed_purpose purpose;
    uint64_t window_start;
    bool numbers_lines;
    struct view_unit centre; /* for FEED_NEIGHBOURS_OF; only its name and offset are used */
};

/* It ends the process as soon as it has given all that was asked for. */
struct report *report_feed(const struct feed_request *request);
