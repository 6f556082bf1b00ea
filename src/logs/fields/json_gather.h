/* Paths that a plain search of an object does not follow: through each element of an array, and into a string
 * that holds JSON. */
#pragma once

#include "logs/fields/field.h"

/* Finds the path's value, and puts it in `room`, with TEXT_PADDING after it. If the path goes through an
 * array, the value is an array of all that it leads to. */
bool json_gather(struct slice container, struct slice path, byte_vec *room, struct field *field);
