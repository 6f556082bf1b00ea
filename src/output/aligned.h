/* Rows of cells that are joined by tabs, shown on a terminal with their columns aligned. The first columns
 * are labels, and the rest numbers. */
#pragma once

#include "base/bytes.h"

/* Set the first three, and zero the rest. */
struct alignment {
    size_t label_count;
    size_t terminal_width;
    bool utf8;
    size_vec widths;
    byte_vec shown;
};

/* Every row is measured before any is appended. */
void alignment_measure(struct alignment *layout, struct slice row);

/* With no line end. Labels that would push the numbers past the terminal's edge get a line of their own, and
 * then it returns true. */
bool alignment_append(struct alignment *layout, struct slice row, byte_vec *out);
void alignment_free(struct alignment *layout);
