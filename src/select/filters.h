/* The makers of the filters. Each filter borrows what it is given, and is the caller's to free. */
#pragma once

#include "logs/templates/templates.h"
#include "select/filter.h"
#include "select/where/test.h"

enum pattern_use { PATTERN_MAIN, PATTERN_AND, PATTERN_NOT, PATTERN_HINT };

/* With `hides_colours`, a line also matches if it does without its colour codes. */
struct filter *pattern_filter_new(const struct matcher *matcher, enum pattern_use use, bool hides_colours);

/* --since and --until. */
struct filter *time_filter_new(const struct time_options *options);

/* The test's fields must be bound, and its patterns compiled. */
struct filter *where_filter_new(const struct test_tree *tree);

/* In a file with columns, it drops the lines that are not rows. */
struct filter *rows_filter_new(enum filter_role role);

/* --unlike. The templates must be indexed. */
struct filter *unlike_filter_new(const struct templates *templates, bool hides_colours);
