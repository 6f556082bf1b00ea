/* Compressed data, known by its first bytes. */
#pragma once

#include "input/source.h"

bool is_compressed(struct slice start);

/* The source of what `inner` holds compressed; `inner` itself if the bytes ahead are of no known
 * format. If the format cannot be read here, the source fails and says why. */
struct source *decompress_open(struct source *inner);
