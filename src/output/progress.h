/* The progress bar of a long search, and the totals of a finished one. */
#pragma once

#include "base/bytes.h"

/* Of one file, or of a whole search. */
struct totals {
    uint64_t files, files_selected;
    uint64_t bytes, bytes_printed;
    uint64_t selected, matches;
    int64_t nanoseconds;
    /* set at the end of a search if a warning has already named a field that the report lacked */
    bool has_told_of_fields;
};

/* Adds all but the time, since files may be searched at the same time. */
void totals_add(struct totals *totals, const struct totals *more);

/* Appends a bar that fits in `width` columns. */
void progress_append(byte_vec *out, uint64_t done, uint64_t total, int64_t nanoseconds, size_t width);

/* Appends the line for --stats. `unit` is "line" or "record". */
void totals_append(byte_vec *out, const struct totals *totals, const char *unit);
