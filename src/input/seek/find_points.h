/* Unpacking a file from its start, and noting its seek points on the way. */
#pragma once

#include "input/file.h"
#include "input/seek/seek_points.h"

/* Set the first three members. `add` is called for each point in order, on whichever thread is reading. */
struct point_finder {
    size_t spacing; /* a segment has at least this many bytes, unless it ends a member */
    void (*add)(void *context, struct seek_point point, struct slice note);
    void *context;

    bool has_failed; /* the text ended early; only reading it in the ordinary way can tell why */
};

/* The text of a gzip file of which nothing has been read yet. NULL if it is not one, or this build has no
 * zlib. The result's `inner` is the file's source. */
struct source *find_gzip_points(struct file_source *file, struct point_finder *finder);
