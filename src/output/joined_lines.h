/* Printing lines that a match joins, each as a line of its own, with its part of the match. */
#pragma once

#include "output/printer.h"

/* As print_line, for a line that `is_joined`. */
void print_joined_lines(struct printer *printer, const struct line *joined, struct line_ending ending);
