/* The time of a JSON or logfmt line, or of a row of columns, which is the value of one of its keys. */
#pragma once

#include "logs/fields/columns/header.h"
#include "logs/time/stamp.h"

/* The first that it has of the usual keys, by their order of preference; else the first whose name has "time"
 * or "date" in it. A key counts only if it holds a time. `key` is set to the one that did. */
bool time_key_in_json(struct slice object, struct stamp *stamp, struct slice *key);
bool time_key_in_logfmt(struct slice line, struct stamp *stamp, struct slice *key);
bool time_key_in_row(const struct header *header, struct slice row, struct stamp *stamp, struct slice *key);

/* The same among fields that have been read. If it finds a time, `value` is set to the value that has it, and
 * `clock` too if that is only the date. */
bool time_key_among(const struct field *fields, size_t count, struct stamp *stamp, struct slice *value,
                    struct slice *clock);

/* The time that a field's value starts with. `format` is --time-format's, or NULL. */
bool time_in_field(const struct field *field, const char *format, struct stamp *stamp);
