/* Comparing one value with a test's. */
#pragma once

#include "select/where/test.h"

/* One thread's, for one tree. */
struct comparer {
    const struct test_tree *tree;
    struct time_range span; /* the caller's to set: as in struct chunk_times */
    bool gave_up;           /* a pattern did */
    byte_vec text;
    const struct test *dated; /* the last test whose moment was given a year, and the result */
    struct instant dated_time;
    struct match_scratch **matching; /* two for each pattern, made when they are needed */
};

void comparer_init(struct comparer *comparer, const struct test_tree *tree);
void comparer_free(struct comparer *comparer, struct usage *usage);

struct comparison {
    bool holds;
    bool is_doubtful; /* the value is of a sort that the test cannot compare, and so was taken as text */
};

/* For a test that `is_time`, on the reader's line, whose field `time` has this value. The line's own time is
 * compared, however it was written, unless the field is an amount like the test's, as in time=5ms. */
struct comparison compare_time(struct comparer *comparer, const struct test *test,
                               struct field_reader *reader, const struct field_value *value);

/* The same, for a time that is known. */
struct comparison compare_instant(struct comparer *comparer, const struct test *test, struct instant time);

/* For an array, it holds if it does for any element; != and !~ hold if = and ~ do not. */
struct comparison compare_value(struct comparer *comparer, const struct test *test,
                                const struct field_value *value);
