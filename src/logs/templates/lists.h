/* Lists of words whose length varies from line to line. */
#pragma once

#include "base/bytes.h"

/* Appends a masked line with a wildcard for the words of each list in brackets, such as [ann, bob], and for
 * all but the first of a group of words that repeats, as in "id=7 id=8 id=9". The line fits the result. */
void template_fold_lists(byte_vec *out, struct slice masked);
