/* The field source for the pattern's named groups. */
#pragma once

#include "logs/fields/field_reader.h"

/* The value that a group has in these lines, for a pattern that crosses lines. The reader has no current line
 * afterwards. */
bool groups_get_across(struct field_reader *reader, struct slice lines, size_t number,
                       struct field_value *value);
