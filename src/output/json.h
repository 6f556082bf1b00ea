/* ripgrep's JSON Lines messages. Bytes that are not UTF-8 go in base 64. */
#pragma once

#include "output/printer.h"
#include "output/progress.h"

/* The printer's `name` is the path. */
void json_begin(const struct printer *printer);

/* Returns the number of matches in the line. */
size_t json_line(const struct printer *printer, const struct line *line);
void json_end(const struct printer *printer, const struct totals *totals);
void json_summary(byte_vec *out, const struct totals *totals);
