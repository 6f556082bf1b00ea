/* Looking into the middle of a plain file, for the readers that only skip. */
#pragma once

#include "input/reader/reader.h"

/* Finds the first whole line from `from` to `to` whose place is known, and returns that place and the line's
 * position. If the request has no `place`, every line is PLACE_NOT_EARLIER. `buffer` is working space. */
enum line_place probe_lines(const struct read_request *request, byte_vec *buffer, uint64_t from, uint64_t to,
                            uint64_t *position);

#define PROBE_BYTES ((size_t)4 << 10)
