/* The source of the field `time`, for a line that has no key of that name: its time on the local clock. */
#pragma once

#include "logs/fields/field_reader.h"

/* The time of the reader's current line, or NO_TIME. */
struct instant line_time_of(struct field_reader *reader);
