#include "match/runs.h"
#include "queries.h"
#include "select/selector.h"

#include <stdio.h>

/* The fast paths that a query allows to a report that waives everything, as letters. */
static void expect_fast_paths(const struct query *query, const char *wanted)
{
    struct search_strategy strategy = search_strategy_for(query_needs(query));
    char found[6];
    snprintf(found, sizeof found, "%s%s%s%s%s", strategy.only_counts ? "c" : "",
             strategy.splits_lines ? "l" : "", strategy.checks_only_matches ? "h" : "",
             strategy.any_order ? "o" : "", strategy.may_skip ? "s" : "");
    cr_expect_str_eq(found, wanted);
}

/* A filter such as a new feature might be: it keeps lines of an even size, and declares no needs. */
static void *new_spare_runs(const struct filter *filter, struct line_ending ending)
{
    (void)filter, (void)ending;
    return memory_zeroed(1, sizeof(span_vec));
}

static void free_spare_runs(void *runs, struct usage *usage)
{
    (void)usage;
    vec_free((span_vec *)runs);
    free(runs);
}

static size_t keep_even_lines(void *spare, const struct chunk_view *view, struct matches *selected)
{
    span_vec *kept = spare;
    struct units units = view->units;
    kept->count = 0;
    for (size_t i = 0; i < selected->lines.count; i++)
        for (size_t at = selected->lines.items[i].start, after; at < selected->lines.items[i].end; at = after)
            if (((after = unit_after(&units, at)) - at) % 2 == 0)
                runs_add(kept, at, after);
    runs_swap(&selected->lines, kept);
    return UNCOUNTED;
}

static void add_even_filter(struct query *query)
{
    static const struct filter_kind kind = {new_spare_runs, free_spare_runs, keep_even_lines, NULL};
    vec_push(&query->filters, memory_zeroed(1, sizeof(struct filter)));
    vec_last(&query->filters)->kind = &kind;
}

Test(select, a_fast_path_is_taken_only_if_every_feature_waives_it)
{
    struct test_query test = test_query_for("a");
    expect_fast_paths(&test.query, "clhos");
    test.query.inverted = true;
    expect_fast_paths(&test.query, "cos");
    test.query.inverted = false;
    test_query_add(&test, "b", PATTERN_NOT);
    expect_fast_paths(&test.query, "hos");
    vec_push(&test.query.filters, time_filter_new(&(struct time_options){.sorted = true}));
    expect_fast_paths(&test.query, "s");
    test_query_free(&test);

    test = test_query_for("a");
    add_even_filter(&test.query);
    expect_fast_paths(&test.query, "");
    test_query_free(&test);
}

Test(select, what_any_feature_asks_for_is_given_whatever_it_waives)
{
    struct search_strategy strategy = search_strategy_for(needs_combine(
        (struct needs){ASKS_SPANS, WAIVES_EVERYTHING}, (struct needs){ASKS_TIMES, WAIVES_EVERYTHING}));
    cr_expect(strategy.detail == MATCH_SPANS && strategy.reads_times && !strategy.numbers_lines);
    cr_expect(!strategy.only_counts && !strategy.splits_lines && !strategy.checks_only_matches);
    struct test_query test = test_query_for("(a+)\\1b");
    cr_expect(search_strategy_for(query_needs(&test.query)).numbers_lines);
    test_query_free(&test);
}

Test(select, filters_select_together_what_a_test_of_each_line_would)
{
    for (unsigned used = 0; used < 32; used++) {
        bool has_and = used & 1, has_not = used & 2, has_even = used & 4, has_range = used & 8;
        struct test_query test = test_query_for("a");
        test.query.inverted = used & 16;
        if (has_range)
            vec_push(&test.query.filters, time_filter_new(&(struct time_options){0}));
        if (has_even)
            add_even_filter(&test.query);
        if (has_not)
            test_query_add(&test, "c", PATTERN_NOT);
        if (has_and)
            test_query_add(&test, "b", PATTERN_AND);
        struct search_strategy strategy = search_strategy_for(query_needs(&test.query));
        struct selector *selector = selector_new(&test.query, &strategy);
        struct file_state state = {times_between(20, 40)};
        struct selection selection = {0};
        /* Several chunks, since the leader changes with what it has found. */
        for (int round = 0; round < 6; round++) {
            byte_vec text = {0};
            span_vec wanted = {0};
            size_t count = 0;
            for (uint32_t lines = 1 + random_below(3000); lines > 0; lines--) {
                size_t start = text.count;
                uint32_t second = random_below(60);
                bytes_printf(&text, "2024-05-01 10:00:%02uZ ", second);
                random_text(&text, LIST("a", "a", "b", "c", "x"), 5);
                vec_push(&text, '\n');
                const char *line = bytes_string(&text) + start;
                bool passes = strchr(line, 'a') && (!has_and || strchr(line, 'b')) &&
                              !(has_not && strchr(line, 'c')) && !(has_even && strlen(line) % 2);
                if (passes != test.query.inverted && (!has_range || (second >= 20 && second < 40))) {
                    runs_add(&wanted, start, text.count);
                    count++;
                }
            }
            struct chunk chunk = chunk_of(bytes_slice(&text), 0);
            struct chunk_view view = selector_view(selector, &chunk, &state);
            selector_select(selector, &view, &selection);
            cr_assert_eq(selection.selected.line_count, count, "filters %u", used);
            cr_assert(strategy.only_counts || same_spans(&selection.selected.lines, &wanted), "filters %u",
                      used);
            chunk_free(&chunk);
            vec_free(&wanted);
            vec_free(&text);
        }
        selection_free(&selection);
        selector_free(selector, &(struct usage){0});
        test_query_free(&test);
    }
}

Test(select, a_hole_that_the_reader_left_is_noticed_wherever_it_could_change_the_answer)
{
    static const struct {
        const char *pattern;
        bool inverted, must_reread;
    } cases[] = {{"one", false, false}, {"two", false, true}, {"^three", false, true}, {"one", true, true}};
    static const char text[] = "one\ntwo\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0three\n";
    struct chunk chunk = chunk_of((struct slice){(const uint8_t *)text, sizeof text - 1}, 0);
    chunk.unapplied = (struct gap_rules){true, true, '\n', native_options().simd};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct test_query test = test_query_for(cases[i].pattern);
        test.query.inverted = cases[i].inverted;
        struct search_strategy strategy = search_strategy_for(
            needs_combine(query_needs(&test.query), (struct needs){0, WAIVES_THE_UNSELECTED}));
        struct selector *selector = selector_new(&test.query, &strategy);
        struct selection selection = {0};
        struct file_state state = {0};
        struct chunk_view view = selector_view(selector, &chunk, &state);
        selector_select(selector, &view, &selection);
        cr_expect_eq(selection.must_reread, cases[i].must_reread, "case %zu", i);
        selection_free(&selection);
        selector_free(selector, &(struct usage){0});
        test_query_free(&test);
    }
    chunk_free(&chunk);
}
