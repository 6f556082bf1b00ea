/* Timestamps by --time-format: strptime's fields, with %f for a fraction of a second and %Z for a zone that
 * counts. */
#pragma once

#include "logs/time/stamp.h"

/* Reads a timestamp at the very start of the text. */
bool custom_stamp_scan(const char *format, struct slice text, struct stamp *stamp);

/* Finds the first timestamp in the line that does not start inside a word or a number. */
bool custom_stamp_find(const char *format, struct slice line, struct stamp *stamp, size_t *position);
