/* Looking into the middle of a plain file, for the readers that only skip. */
#pragma once

#include "input/reader/reader.h"

/* The place of the first whole line in `within` that has one, and that line's position. With no `place` in
 * the request, every line is PLACE_NOT_EARLIER. `buffer` is working space. */
enum line_place probe_lines(const struct read_request *request, byte_vec *buffer, struct span within,
                            size_t *position);

#define PROBE_BYTES ((size_t)4 << 10)
