/* What the locale's collation says of characters. */
#pragma once

#include "regex/charmap.h"

/* Adds `symbol` and all that [[=symbol=]] holds besides: the characters that sort as the same letter in the
 * environment's locale. Where that has rules, every character is looked at, which takes some milliseconds. It
 * sets the locale for a while, so no other thread may be running. */
void collation_add_equivalents(struct charmap map, range_vec *ranges, uint32_t symbol);
