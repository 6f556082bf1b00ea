/* Painting hits: the list of them, and one whole among its neighbours. */
#pragma once

#include "output/pretty/pretty.h"
#include "view/picture.h"
#include "view/screen.h"

/* What painting keeps from one time to the next. Set the first, and zero the rest. */
struct line_painter {
    const struct pretty_options *options;
    struct pretty pretty;
    struct styled_text padded, text;
    byte_vec name;

    /* The rows of a line and its neighbours, and what they were laid out for. */
    struct picture sheet;
    size_vec row_starts;
    size_t centre_row;
    bool sheet_is_stored, sheet_has_neighbours;
};

/* Each fills the rows up to `end_row`, and sets the screen's places to what it has shown. */
void paint_lines(struct line_painter *painter, struct screen *screen, struct picture *picture,
                 size_t end_row);
void paint_whole_line(struct line_painter *painter, struct screen *screen, struct picture *picture,
                      size_t end_row);

/* One line, after skipping so many columns. If it goes on past the edge, it ends in a sign. */
void paint_cut(struct picture *picture, struct styled_slice line, size_t skipped);

/* The mark before the row that the cursor is on, or the room for it. */
void paint_gutter(struct picture *picture, bool has_cursor);
void line_painter_free(struct line_painter *painter);
