/* The keys of --sort-by, as bytes that memcmp puts in order. No key is the start of another, so those of
 * several columns can be joined. */
#pragma once

#include "report/table/options.h"

/* `name` may start with a minus. It is borrowed. */
struct sort_column sort_column_named(struct slice name);

/* Levels come first, then numbers and durations, times, any other text, and last what is missing or says that
 * it is nothing. Only the order within each of those turns round in a descending column. `value` is NULL if
 * it is missing, and `time` is NO_TIME unless it is known what time the value means. */
void sort_key_append(byte_vec *key, const struct sort_column *column, const struct field_value *value,
                     struct instant time);
