/* What the ways of drawing a table share. */
#pragma once

#include "output/page.h"
#include "report/table/options.h"
#include "report/table/table.h"

/* Set all but the last. */
struct drawing {
    const struct table *table;
    const struct table *whole; /* before its rows were chosen; shares are of this */
    const struct table_options *options;
    const struct line_style *style;
    struct page *page;
    bool is_preview; /* so it stops at the foot of the screen */

    size_t lines; /* of the screen that it has taken */
};

/* Ends the line that starts at `start` in the page. */
void canvas_end_line(struct drawing *drawing, size_t start);

/* Whether a preview must stop before the row `next`. If so, its last line has said how many are left. */
bool canvas_stops_before(struct drawing *drawing, size_t next);

/* A line in the style of a remark. */
void canvas_remark(struct drawing *drawing, const char *text);

/* Text from a log, which must not drive the terminal. */
void canvas_put_text(const struct drawing *drawing, struct slice text);

uint64_t table_largest_count(const struct table *table);
