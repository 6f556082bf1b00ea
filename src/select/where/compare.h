/* Comparing a field's value with the value in a test. */
#pragma once

#include "select/where/test.h"

/* One thread's state for the comparisons of one tree. */
struct comparer {
    const struct test_tree *tree;
    /* set by the caller, from struct chunk_times; it gives a year to a time that has none */
    struct time_range span;
    bool gave_up; /* a pattern ran out of its budget */
    byte_vec text;
    const struct test *dated; /* a cache: the last test whose time was given a year, and the result */
    struct instant dated_time;
    /* two for each pattern, one for each terminator; made when they are needed */
    struct match_scratch **matching;
};

void comparer_init(struct comparer *comparer, const struct test_tree *tree);
void comparer_free(struct comparer *comparer, struct usage *usage);

struct comparison {
    bool holds;
    bool is_incomparable; /* the value cannot be compared with the test's, and so was taken as text */
};

/* For a test that `is_time`. `value` is the field `time` of the reader's line. The line's own time is
 * compared, however it was written, unless the field is an amount like the test's, as in time=5ms. */
struct comparison compare_time(struct comparer *comparer, const struct test *test,
                               struct field_reader *reader, const struct field_value *value);

/* The same, when the line's time is already known. */
struct comparison compare_instant(struct comparer *comparer, const struct test *test, struct instant time);

/* For an array, the test holds if it does for any element; != and !~ hold if = and ~ do not. */
struct comparison compare_value(struct comparer *comparer, const struct test *test,
                                const struct field_value *value);
