#include "queries.h"

struct test_query test_query_for(const char *main_pattern)
{
    struct test_query test = {{.max_count = UINT64_MAX, .ending = {'\n'}, .simd = native_options().simd}};
    test_query_add(&test, main_pattern, PATTERN_MAIN);
    return test;
}

void test_query_add(struct test_query *test, const char *pattern, enum pattern_use use)
{
    struct match_options options = native_options();
    options.detail = MATCH_GROUPS;
    vec_push(&test->matchers, compile_patterns(pattern, &options));
    struct filter *filter = pattern_filter_new(vec_last(&test->matchers), use, true);
    if (use == PATTERN_MAIN)
        test->query.main = filter;
    else
        vec_push(&test->query.filters, filter);
}

void test_query_free(struct test_query *test)
{
    free(test->query.main);
    while (test->query.filters.count)
        free(vec_pop(&test->query.filters));
    while (test->matchers.count)
        matcher_free(vec_pop(&test->matchers));
    vec_free(&test->query.filters);
    vec_free(&test->matchers);
}

struct chunk chunk_of(struct slice lines, uint64_t offset)
{
    struct chunk chunk = {.size = lines.size, .offset = offset, .terminator = '\n'};
    chunk.text = memcpy(chunk_reserve(&chunk, lines.size), lines.bytes, lines.size);
    return chunk;
}

struct chunk_times times_between(int since, int until)
{
    const int64_t ten_o_clock = 1714557600;
    return (struct chunk_times){.inherited = NO_TIME,
                                .range = {{ten_o_clock + since, 0, 0}, {ten_o_clock + until, 0, 0}}};
}
