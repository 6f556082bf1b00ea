/* The source of the field `level`. */
#pragma once

#include "logs/fields/field_reader.h"

/* Adds to the cover the signs of the levels in the bit set `levels`. A line with any of those levels has one
 * of them. */
void line_level_cover(unsigned levels, struct field_cover *cover);
