/* Comparing one value with a test's. */
#pragma once

#include "select/where/test.h"

/* One thread's, for one tree. */
struct comparer {
    const struct test_tree *tree;
    bool gave_up; /* a pattern did */
    byte_vec text;
    struct match_scratch **matching; /* two for each pattern, made when they are needed */
};

void comparer_init(struct comparer *comparer, const struct test_tree *tree);
void comparer_free(struct comparer *comparer, struct usage *usage);

struct comparison {
    bool holds;
    bool is_doubtful; /* the value is of a sort that the test cannot compare, and so was taken as text */
};

/* For an array, it holds if it does for any element; != and !~ hold if = and ~ do not. */
struct comparison compare_value(struct comparer *comparer, const struct test *test,
                                const struct field_value *value);
