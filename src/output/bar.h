/* The bars of charts on a terminal. */
#pragma once

#include "base/bytes.h"

/* Appends a bar of this length, but never an empty one, and returns how many columns it takes. */
size_t bar_append(byte_vec *out, double columns, bool utf8);
