/* Painting selected units: the list of them, and one whole among its neighbours. */
#pragma once

#include "output/pretty/pretty.h"
#include "view/picture.h"
#include "view/screen.h"

/* What painting keeps from one frame to the next. Set the first member, and zero the rest. */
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

/* Each fills the rows up to `end_row`, and updates the screen's places to what it has shown. */
void paint_lines(struct line_painter *painter, struct screen *screen, struct picture *picture,
                 size_t end_row);
void paint_whole_line(struct line_painter *painter, struct screen *screen, struct picture *picture,
                      size_t end_row);

/* Paints one line, after skipping `skipped` columns. If it goes past the edge, it ends in an ellipsis. */
void paint_cut(struct picture *picture, struct styled_slice line, size_t skipped);

/* Paints the mark before the row that the cursor is on, or a space as wide. */
void paint_gutter(struct picture *picture, bool has_cursor);
void line_painter_free(struct line_painter *painter);
