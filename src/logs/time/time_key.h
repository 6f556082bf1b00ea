/* The time of a JSON or logfmt line, or of a row of columns, which is the value of one of its keys. */
#pragma once

#include "logs/fields/columns/header.h"
#include "logs/time/stamp.h"

/* These take the first of the usual keys that the line has, in order of preference; or else the first key
 * with "time" or "date" in its name. A key counts only if its value is a time. `key` is set to the one that
 * was used. */
bool time_key_in_json(struct slice object, struct stamp *stamp, struct slice *key);
bool time_key_in_logfmt(struct slice line, struct stamp *stamp, struct slice *key);
bool time_key_in_row(const struct header *header, struct slice row, struct stamp *stamp, struct slice *key);

/* The same among fields that have already been read. `value` is set to the value that has the time. If that
 * is only the date, `clock` is set to the value that has the rest. */
bool time_key_among(const struct field *fields, size_t count, struct stamp *stamp, struct slice *value,
                    struct slice *clock);

/* The time that a field's value starts with. `format` is --time-format's, or NULL. */
bool time_in_field(const struct field *field, const char *format, struct stamp *stamp);
