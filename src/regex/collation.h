/* What the locale's collation says of characters. */
#pragma once

#include "regex/charmap.h"

/* Adds the members of [[=symbol=]]: `symbol`, and the characters that sort as the same letter in the
 * environment's locale. If the locale has collation rules, every character is looked at, which takes some
 * milliseconds. The process's locale is changed meanwhile, so no other thread may be running. */
void collation_add_equivalents(struct charmap map, range_vec *ranges, uint32_t symbol);
