/* Unpacking a file from its start, and noting its seek points on the way. */
#pragma once

#include "input/file.h"
#include "input/seek/seek_points.h"

/* Set the first three. Each point is given in order, on whichever thread is reading. */
struct point_finder {
    size_t spacing; /* a segment has at least so many bytes, unless it ends a member */
    void (*add)(void *context, struct seek_point point, struct slice note);
    void *context;

    bool has_failed; /* the text has ended early, and only the ordinary way of reading can tell why */
};

/* For a gzip file, with nothing read. NULL if it is not one, or this build cannot. Its `inner` is the file's
 * source. */
struct source *find_gzip_points(struct file_source *file, struct point_finder *finder);
