/* A decoder that reads JSON however it is laid out, and gives each record as one compact line. A record is a
 * top-level value, or an element of an array that is at the top level or under a key. It streams, so a
 * document may have any size. */
#pragma once

#include "input/source.h"

typedef VEC(uint64_t) line_number_vec;

/* `key` is borrowed, and may be NULL. Dots in it lead into objects, and through each element of an array. The
 * source fails at a fault in the JSON, and at the end if a top-level object lacked the key. */
struct source *json_records_open(struct source *inner, const char *key);

/* Replaces `origins` with the number of the input line on which each of the next `count` records began. With
 * NULL it only discards them. The numbers are kept until they are taken. */
void json_records_take_origins(struct source *source, size_t count, line_number_vec *origins);
