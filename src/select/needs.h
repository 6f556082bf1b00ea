/* What each feature of a search needs, and the strategy that follows from them all.
 *
 * A feature asks for what costs extra, and waives what a fast path would take away. The search gives what any
 * feature asks for, and takes a fast path only if every feature waives it. So no fast path knows of any
 * feature, and one that declares nothing gets every selected line, whole and in order. */
#pragma once

#include "match/matches.h"

enum ask {
    ASKS_SPANS = 1 << 0,        /* where the matches lie */
    ASKS_GROUPS = 1 << 1,       /* and their groups */
    ASKS_LINE_NUMBERS = 1 << 2, /* counted from where reading starts; see WAIVES_START */
    ASKS_TIMES = 1 << 3,
    ASKS_EMPTY_MATCHES = 1 << 4, /* among the spans */
    ASKS_ANY_TIMES = 1 << 5,     /* as ASKS_TIMES, but a file without times is not an error */
    ASKS_COLUMNS = 1 << 6,       /* a file's header, if it has one; a row of several lines is then one unit */
};

enum waiver {
    WAIVES_POSITIONS = 1 << 0,   /* the number of selected lines is enough */
    WAIVES_WHOLE_LINES = 1 << 1, /* only matches matter, so a long line may be shared out in parts */
    WAIVES_OTHER_LINES =
        1 << 2,            /* lines with no match do not matter, so they need not be searched for gaps */
    WAIVES_ORDER = 1 << 3, /* a chunk may be cut and loaded before the one in front of it has been seen */
    WAIVES_START = 1 << 4, /* reading may start in mid-file, if nothing earlier can be selected */
    WAIVES_JOINS =
        1 << 5, /* lines that matches join need not come together, so a chunk may end inside a match */

    /* For a feature that looks only at the selected units, however they were found. */
    WAIVES_THE_UNSELECTED = WAIVES_OTHER_LINES | WAIVES_ORDER | WAIVES_START,
    WAIVES_EVERYTHING = WAIVES_THE_UNSELECTED | WAIVES_POSITIONS | WAIVES_WHOLE_LINES | WAIVES_JOINS,
};

struct needs {
    unsigned asks, waives;
};

/* Made once, before the search, and constant. */
struct search_strategy {
    enum match_detail detail; /* the most that will be asked of the main patterns */
    bool numbers_lines;
    bool reads_times, requires_times;
    bool reads_columns;

    /* The fast paths. */
    bool only_counts;
    bool splits_lines;
    bool checks_only_matches; /* for gaps */
    bool any_order;
    bool may_skip;
    bool cuts_joins;
};

static inline struct needs needs_combine(struct needs a, struct needs b)
{
    return (struct needs){a.asks | b.asks, a.waives & b.waives};
}

struct search_strategy search_strategy_for(struct needs needs);
