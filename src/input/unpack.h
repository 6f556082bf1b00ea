/* Decompression on as many threads as are free, where the format and the file allow it. */
#pragma once

#include "input/file.h"

/* As decompress_open. `inner` is, or decodes, `file`. The text and any fault are the same for any number of
 * `threads`, which is 0 for one on each CPU. */
struct source *unpack_open(struct source *inner, struct file_source *file, size_t threads);
