/* Joining texts that have the same fixed words in the same order, and so differ only in what lies between
 * those. */
#pragma once

#include "base/bytes.h"

/* Appends the text's "skeleton", which such texts share: its fixed words. A text with no word at all is its
 * own skeleton. */
void template_skeleton(byte_vec *out, struct slice text);

/* Appends a template that fits every line that either text fits. */
void template_join(byte_vec *out, struct slice a, struct slice b);
