/* A hole is a run of NUL bytes in a log, as a crash or logrotate's copytruncate leaves. It is not part of the
 * text: offsets count it, and one in mid-line ends that line. */
#pragma once

#include "base/bytes.h"

enum { SHORTEST_HOLE = 16 };

/* The first hole that starts in [from, size), as far as it goes within `size`; else the empty span at `size`.
 */
struct span hole_find(const uint8_t *bytes, size_t from, size_t size);
