/* Showing a line that has colour codes of its own, so that none is broken and no colour is left on. */
#pragma once

#include "base/bytes.h"

/* The colours that a line's own codes have set at the offset `to`. They are the codes in [from, to), where
 * `from` is just after the last reset. Zero it first. */
struct coded_state {
    size_t from, to;
};

/* Moves the state on to the offset `to`, which is not inside a code. */
void coded_state_advance(struct coded_state *state, struct slice text, size_t to);

/* Appends the codes that bring a terminal to that state, unless `out` is NULL. False if no colour is set. */
bool coded_state_restore(const struct coded_state *state, struct slice text, byte_vec *out);

/* The first part of `range` that has no code in it, nor a part of one; or an empty span at its end. */
struct span coded_visible_part(struct slice text, struct span range);

/* The `columns` characters of `text` around `focus`. With `heeds_codes`, colour codes take no room and are
 * never cut. */
struct span window_around(struct slice text, struct span focus, size_t columns, bool utf8, bool heeds_codes);
