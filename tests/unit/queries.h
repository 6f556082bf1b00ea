/* Queries and chunks for the tests of filters, reports and cursors. */
#pragma once

#include "select/filters.h"
#include "select/query.h"
#include "support.h"

/* A query that owns its filters and their matchers. */
struct test_query {
    struct query query;
    VEC(struct matcher *) matchers;
};

struct test_query test_query_for(const char *main_pattern);
void test_query_add(struct test_query *test, const char *pattern, enum pattern_use use);
void test_query_free(struct test_query *test);

/* A copy of the lines, with its padding. Free it with chunk_free. */
struct chunk chunk_of(struct slice lines, uint64_t offset);

/* Of lines that start like "2024-05-01 10:00:07Z", for a range in seconds after ten o'clock on that day. */
struct chunk_times times_between(int since, int until);
