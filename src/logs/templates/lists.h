/* Lists of words whose length varies from line to line. */
#pragma once

#include "base/bytes.h"

/* Appends a masked line with its lists replaced by wildcards. A list is the words in brackets, such as [ann,
 * bob], or all but the first of a group of words that repeats, as in "id=7 id=8 id=9". The line fits the
 * result. */
void template_fold_lists(byte_vec *out, struct slice masked);
