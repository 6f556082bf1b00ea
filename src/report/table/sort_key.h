/* The keys of --sort-by, as bytes that memcmp puts in order. No key is a prefix of another, so the keys of
 * several columns can be concatenated. */
#pragma once

#include "report/table/options.h"

/* `name` may start with a minus. It is borrowed. */
struct sort_column sort_column_named(struct slice name);

/* Levels come first, then numbers and durations, then times, then other text, and last what is missing or
 * null. A descending column reverses only the order within each of those. `value` is NULL if it is missing,
 * and `time` is NO_TIME unless the value is known to mean that time. */
void sort_key_append(byte_vec *key, const struct sort_column *column, const struct field_value *value,
                     struct instant time);
