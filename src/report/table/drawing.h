/* What the ways of drawing a table share. */
#pragma once

#include "output/page.h"
#include "report/table/options.h"
#include "report/table/table.h"

/* The caller sets all but `lines`. */
struct drawing {
    const struct table *table;
    const struct table *whole; /* the table before --having and --top; shares are of its total */
    const struct table_options *options;
    const struct line_style *style;
    struct page *page;
    bool is_preview; /* it stops at the bottom of the screen */

    size_t lines; /* the lines of the screen used so far */
};

/* Ends the line that starts at `start` in the page. */
void drawing_end_line(struct drawing *drawing, size_t start);

/* Whether a preview must stop before the row `next`. If so, it prints how many rows are left. */
bool drawing_stops_before(struct drawing *drawing, size_t next);

/* Prints a dimmed line. */
void drawing_remark(struct drawing *drawing, const char *text);

/* Prints text from a log, with its control characters escaped. */
void drawing_put_text(const struct drawing *drawing, struct slice text);

uint64_t table_largest_count(const struct table *table);
