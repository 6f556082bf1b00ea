/* The source of the field `level`. */
#pragma once

#include "logs/fields/field_reader.h"

/* Adds signs of which a line has one if it has any of these levels, given as a bit for each. */
void line_level_cover(unsigned levels, struct field_cover *cover);
