/* The source of fields that is the pattern's named groups. */
#pragma once

#include "logs/fields/field_reader.h"

/* For a pattern that crosses lines, whose groups are not fields of a single line: the value that a group has
 * in these. No line is entered afterwards. */
bool groups_get_across(struct field_reader *reader, struct slice lines, size_t number,
                       struct field_value *value);
