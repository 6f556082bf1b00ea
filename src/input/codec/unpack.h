/* Decompression on as many threads as are free, where the format and the file allow it. */
#pragma once

#include "input/seek/find_points.h"

/* decompress_open, on several threads. `inner` is, or decodes, `file`. The text and any error are the same
 * for any number of `threads`, which is 0 for one on each CPU. */
struct source *unpack_open(struct source *inner, struct file_source *file, size_t threads);

/* The text of a regular file of which nothing has been read yet. Reading it tells the finder of the file's
 * seek points. NULL if the file is not compressed. */
struct source *unpack_finding_points(struct file_source *file, size_t threads, struct point_finder *finder);
