/* The short names of large classes, such as \w, for printing sets with. */
#pragma once

#include "base/bytes.h"
#include "regex/charset.h"

/* Finds the named classes that lie within `set` and make it much shorter to write. Appends their names, as
 * they are spelt inside a bracket, to `names`, and removes their members from `set`. The set must be
 * normalized, and hold only code points. */
void class_names_take(range_vec *set, byte_vec *names);
