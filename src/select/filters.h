/* The filters that there are. Each borrows what it is given, and is the caller's to free. */
#pragma once

#include "select/filter.h"

enum pattern_use { PATTERN_MAIN, PATTERN_AND, PATTERN_NOT };

/* With `hides_colours`, a line also matches if it does without its colour codes. */
struct filter *pattern_filter_new(const struct matcher *matcher, enum pattern_use use, bool hides_colours);

/* --since and --until. */
struct filter *time_filter_new(const struct time_options *options);
