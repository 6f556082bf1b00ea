/* A decoder that reads JSON however it is laid out, and gives each record as one compact line. A record is a
 * value at the top, or an element of an array that is there or under a key. It holds no more than it is asked
 * for, so a document may have any size. */
#pragma once

#include "input/source.h"

typedef VEC(uint64_t) line_number_vec;

/* `key` is borrowed, and may be NULL. Dots in it lead into objects, and through each element of an array. At
 * a fault in the JSON the source fails, as it does at the end if an object at the top lacked the key. */
struct source *json_records_open(struct source *inner, const char *key);

/* For the next `count` lines that have been read: the number of the line on which each began. It replaces
 * `origins`, which may be NULL. The numbers are kept until they are taken. */
void json_records_take_origins(struct source *source, size_t count, line_number_vec *origins);
