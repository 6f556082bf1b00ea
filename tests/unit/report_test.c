#include "queries.h"
#include "report/reports.h"
#include "report/time_bins.h"

#include <stdio.h>
#include <time.h>

#define AT(second) "2024-05-01 10:00:" #second "Z "

static const char *const two_chunks[] = {
    AT(01) "a1\n" AT(02) "-\n" AT(03) "-\n" AT(04) "-\n",
    AT(25) "a2 a1\n" AT(26) "-\n",
};

/* All that a report prints for the pattern `a\d`, when each chunk goes to a part of its own, as on two
 * threads. */
static void expect_report_of_rows(report_maker *maker, struct line_style style, uint64_t before,
                                  const struct row_format *rows, const char *wanted)
{
    style.terminator = '\n';
    struct report *report =
        maker(&(struct report_options){&style, before > 0, "--", 10, rows, maker == report_histogram});
    const struct report_kind *kind = report->kind;
    struct test_query test = test_query_for("a\\d");
    test.query.context = (struct context_options){before > 0, before, 0};
    struct search_strategy strategy =
        search_strategy_for(needs_combine(query_needs(&test.query), report->needs));
    struct selector *selector = selector_new(&test.query, &strategy);
    struct report_file file = {slice_of("log"), false, SIZE_UNKNOWN};
    struct file_result result = {.first_nul = NO_NUL};
    struct context_carry carry = {0};
    struct page page = {0};
    if (kind->begin_file)
        kind->begin_file(report, &file, &page);
    for (size_t i = 0, first_line = 1; i < COUNT_OF(two_chunks); i++) {
        struct chunk chunk = chunk_of(slice_of(two_chunks[i]), result.totals.bytes);
        struct file_state state = {times_between(0, 60)};
        struct chunk_view view = selector_view(selector, &chunk, &state);
        struct selection selection = {0};
        struct chunk_context context = {0};
        struct selected_chunk selected = {selector, &view, &selection, first_line};
        selector_select(selector, &view, &selection);
        if (before)
            context_link(&carry, &selected, &context);
        if (kind->take) {
            struct report_scratch *part = report_scratch_new(report);
            struct excerpt excerpt = excerpt_of(&selected, &context);
            result.totals.matches += kind->take(part, &file, &excerpt, &page).matches;
            report_scratch_merge(part);
        }
        first_line += selection.line_count;
        result.totals.bytes += chunk.size;
        result.totals.selected += selection.selected.line_count;
        chunk_context_free(&context);
        selection_free(&selection);
        chunk_free(&chunk);
    }
    if (kind->end_file)
        kind->end_file(report, &file, &result, &page);
    cr_expect(!kind->finish || kind->finish(report, &result.totals, &page, &(struct error){""}));
    cr_expect_str_eq(bytes_string(&page.bytes), wanted);
    page_free(&page);
    context_carry_free(&carry);
    selector_free(selector, &(struct usage){0});
    test_query_free(&test);
    report_free(report);
}

static void expect_report(report_maker *maker, struct line_style style, uint64_t before, const char *wanted)
{
    expect_report_of_rows(maker, style, before, NULL, wanted);
}

Test(report, a_summary_and_templates_are_merged_from_the_parts)
{
    struct match_options options = native_options();
    options.detail = MATCH_GROUPS;
    struct matcher *groups = compile_patterns("a(?<n>\\d)", &options);
    struct row_format *rows = memory_zeroed(1, sizeof *rows);
    cr_assert(field_set_add(&rows->fields, slice_of("n"), &rows->measure, &(struct error){""}));
    field_set_bind(&rows->fields, (struct field_rules){groups});
    expect_report_of_rows(report_summary, (struct line_style){0}, 0, rows,
                          "count\tmin\tp50\tp90\tp99\tmax\tmean\tsum\n2\t1\t1\t2\t2\t2\t1.5\t3\n");
    expect_report(report_templates, (struct line_style){.only_matching = true}, 0, "3\t<*>\n");
    row_format_free(rows);
    free(rows);
    matcher_free(groups);
}

Test(report, lines_are_copied_or_numbered_and_context_crosses_chunks)
{
    expect_report(report_lines, (struct line_style){0}, 0, AT(01) "a1\n" AT(25) "a2 a1\n");
    expect_report(report_lines, (struct line_style){.only_matching = true}, 0, "a1\na2\na1\n");
    expect_report(report_lines,
                  (struct line_style){.only_matching = true, .line_numbers = true, .byte_offsets = true}, 0,
                  "1:21:a1\n5:114:a2\n5:117:a1\n");
    expect_report(report_lines, (struct line_style){.line_numbers = true}, 2,
                  "1:" AT(01) "a1\n--\n3-" AT(03) "-\n4-" AT(04) "-\n5:" AT(25) "a2 a1\n");
    expect_report(report_lines, (struct line_style){0}, 3,
                  AT(01) "a1\n" AT(02) "-\n" AT(03) "-\n" AT(04) "-\n" AT(25) "a2 a1\n");
}

Test(report, some_need_only_each_files_count)
{
    expect_report(report_count, (struct line_style){0}, 0, "2\n");
    expect_report(report_names_with, (struct line_style){0}, 0, "log\n");
    expect_report(report_names_without, (struct line_style){0}, 0, "");
    expect_report(report_quiet, (struct line_style){0}, 0, "");
}

Test(report, summaries_merge_their_parts)
{
    setenv("TZ", "UTC0", 1);
    tzset();
    cr_assert(freopen("/dev/null", "w", stdout)); /* a terminal would get bars */
    expect_report(report_tally, (struct line_style){.only_matching = true}, 0, "2\ta1\n1\ta2\n");
    expect_report(report_tally, (struct line_style){0}, 0, "1\t" AT(01) "a1\n1\t" AT(25) "a2 a1\n");
    expect_report(report_histogram, (struct line_style){0}, 0,
                  "2024-05-01T10:00:00\t1\n2024-05-01T10:00:10\t0\n2024-05-01T10:00:20\t1\n");
}

#define PATH "\"data\":{\"path\":{\"text\":\"log\"}"
#define MATCH(text, start, end) "{\"match\":{\"text\":\"" text "\"},\"start\":" #start ",\"end\":" #end "}"
#define NO_TIME_AT_ALL "{\"secs\":0,\"nanos\":0,\"human\":\"0.000000s\"}"

Test(report, json_always_has_names_numbers_and_matches)
{
    /* clang-format off */
    expect_report(report_json, (struct line_style){0}, 0,
        "{\"type\":\"begin\"," PATH "}}\n"
        "{\"type\":\"match\"," PATH ",\"lines\":{\"text\":\"" AT(01) "a1\\n\"},\"line_number\":1,"
        "\"absolute_offset\":0,\"submatches\":[" MATCH("a1", 21, 23) "]}}\n"
        "{\"type\":\"match\"," PATH ",\"lines\":{\"text\":\"" AT(25) "a2 a1\\n\"},\"line_number\":5,"
        "\"absolute_offset\":93,\"submatches\":[" MATCH("a2", 21, 23) "," MATCH("a1", 24, 26) "]}}\n"
        "{\"type\":\"summary\",\"data\":{\"elapsed_total\":" NO_TIME_AT_ALL ",\"stats\":{\"elapsed\":"
        NO_TIME_AT_ALL ",\"searches\":0,\"searches_with_match\":0,\"bytes_searched\":143,"
        "\"bytes_printed\":0,\"matched_lines\":2,\"matches\":3}}}\n");
    /* clang-format on */
}

Test(report, bins_that_widen_give_the_rows_that_single_seconds_would)
{
    for (int round = 0; round < 60; round++) {
        enum { TIMES = 30000 };
        static int64_t times[TIMES];
        int64_t span = round % 3 ? 0 : 1 + random_below(5000);
        uint32_t pace = 1 + random_below(1 << random_below(span ? 2 : 14));
        struct time_bins parts[3] = {time_bins_for(span), time_bins_for(span), time_bins_for(span)};
        for (size_t i = 0; i < TIMES; i++) {
            times[i] =
                i ? times[i - 1] + random_below(pace + 1) - (int64_t)(round % 2 ? 0 : random_below(pace + 2))
                  : random_below(1 << 30);
            time_bins_add(&parts[1 + i / 100 % 2], times[i]);
        }
        time_bins_merge(&parts[0], &parts[1]);
        time_bins_merge(&parts[0], &parts[2]);
        struct time_rows rows = time_bins_rows(&parts[0]);
        int64_t *surplus = memory_zeroed(rows.count, sizeof *surplus);
        for (size_t i = 0; i < TIMES; i++)
            surplus[(times[i] - rows.start) / rows.span]++;
        for (size_t i = 0; i < parts[0].bins.count; i++)
            surplus[(parts[0].bins.items[i].start - rows.start) / rows.span] -=
                (int64_t)parts[0].bins.items[i].count;
        for (size_t row = 0; row < rows.count; row++)
            if (surplus[row])
                cr_assert_fail("round %d, row %zu", round, row);
        cr_assert(span || (rows.count <= 60 && parts[0].bins.count < 10000));
        free(surplus);
        time_bins_free(&parts[0]);
    }
}
