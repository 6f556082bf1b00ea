/* The short names of large classes, such as \w, for printing sets with. */
#pragma once

#include "base/bytes.h"
#include "regex/charset.h"

/* Appends the names, as a bracket spells them, of those classes within the set that make it much shorter to
 * write, and takes their members out of it. The set is normalized, and of code points only. */
void class_names_take(range_vec *set, byte_vec *names);
