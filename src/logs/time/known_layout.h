/* The layouts of well-known programs, which count however few of a file's lines have them. */
#pragma once

#include "logs/time/stamp.h"

/* Finds the timestamp, and its offset in the line. */
bool known_layout_find(struct slice line, struct stamp *stamp, size_t *position);
