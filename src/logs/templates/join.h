/* Joining texts that have the same fixed words in the same order, and so differ only in the gaps between
 * those. */
#pragma once

#include "base/bytes.h"

/* Appends what such texts have in common: their fixed words. A text that has no word at all is its own. */
void template_skeleton(byte_vec *out, struct slice text);

/* Appends a template that fits all that either does. */
void template_join(byte_vec *out, struct slice a, struct slice b);
