/* Finding values that a test cannot compare, so that the user can be told why such lines fail. */
#pragma once

#include "select/filter.h"
#include "select/where/test.h"

/* False if the test can compare any value. */
bool test_may_meet_incomparable(const struct test_tree *tree);

/* Looks among these lines of the view for one whose verdict depends on such a value. If there is one, it
 * appends to `words` what is wrong and what to write instead. */
bool test_find_incomparable(const struct test_tree *tree, const struct chunk_view *view, struct slice lines,
                            struct line_ending ending, byte_vec *words);
