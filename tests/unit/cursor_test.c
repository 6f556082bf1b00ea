#include "input/decode/recode.h"
#include "queries.h"
#include "report/reports.h"
#include "run/cursor/cursor.h"

#include <unistd.h>

/* A search for lines with a 7, numbered, whose standard output is a file. */
struct rig {
    struct test_query test;
    struct line_style style;
    struct search_options options;
    struct sink sink;
    struct ordered_output output;
    struct search_status status;
    struct searcher_pool pool;
    struct progress_meter meter;
    struct field_survey survey;
    struct running_search search;
    struct searcher *searcher;
    struct report_options reporting;
    uint64_t written;
};

static void rig_open(struct rig *rig, bool records)
{
    *rig = (struct rig){test_query_for("7"), {.line_numbers = true, .terminator = '\n'}};
    rig->test.query.records = records;
    rig->reporting.style = &rig->style;
    rig->options = (struct search_options){
        .reading =
            {{.nuls = NULS_MAKE_HOLES, .terminator = '\n'}, READ_MAPPED, 50, SIZE_MAX, rig->test.query.simd},
        .query = rig->test.query,
        .report = report_lines(&rig->reporting),
    };
    struct needs needs = needs_combine(query_needs(&rig->options.query), rig->options.report->needs);
    rig->search = (struct running_search){
        &rig->options, search_strategy_for(needs), &rig->sink, &rig->status, &rig->pool,
        &rig->meter,   .survey = &rig->survey};
    field_survey_init(&rig->survey, &rig->options.field_uses, rig->options.query.ending, false);
    sink_init(&rig->sink, "test");
    rig->output.sink = &rig->sink;
    searcher_pool_init(&rig->pool, &rig->options.query, &rig->search.strategy, rig->options.report, 3);
    progress_meter_init(&rig->meter, NULL, &rig->sink);
    rig->searcher = searcher_pool_take(&rig->pool);
    cr_assert_eq(dup2(temporary_file(slice_of("")), STDOUT_FILENO), STDOUT_FILENO);
}

static void rig_close(struct rig *rig)
{
    cr_expect(rig->status.selected && !rig->status.troubled);
    searcher_pool_put_back(&rig->pool, rig->searcher);
    searcher_pool_free(&rig->pool, &(struct totals){0}, &(struct usage){0});
    field_survey_free(&rig->survey);
    sink_free(&rig->sink);
    report_free(rig->options.report);
    test_query_free(&rig->test);
}

/* Appends what has been printed since the last call. */
static void take_output(struct rig *rig, byte_vec *out)
{
    enum { MOST = 1 << 16 };
    sink_flush(&rig->sink);
    vec_reserve(out, MOST);
    ssize_t size = file_read_at(STDOUT_FILENO, out->items + out->count, MOST, rig->written);
    cr_assert(size >= 0 && size < MOST);
    out->count += (size_t)size;
    rig->written += (size_t)size;
}

static void expect_output(struct rig *rig, const char *wanted)
{
    byte_vec out = {0};
    take_output(rig, &out);
    cr_expect_str_eq(bytes_string(&out), wanted);
    vec_free(&out);
}

enum way { PLAIN, WITH_A_HOLE, THROUGH_A_DECODER, WAYS };

struct searched {
    struct error error;
    struct file_source file;
    struct source *source;
    struct cursor cursor;
    byte_vec printed;
    size_t steps;
};

enum { LINES = 900 };

static void open_numbers(struct rig *rig, struct searched *searched, enum way way)
{
    byte_vec text = {0};
    for (int number = 1; number <= LINES; number++) {
        bytes_printf(&text, way == THROUGH_A_DECODER ? "%d\r" : "%d\n", number);
        bytes_append_repeated(&text, 0, way == WITH_A_HOLE && number == LINES / 2 ? 30 : 0);
    }
    *searched = (struct searched){0};
    cr_assert(file_source_init(&searched->file, temporary_file(bytes_slice(&text)), false, &searched->error));
    searched->source = way == THROUGH_A_DECODER ? recode_crs(&searched->file.source) : &searched->file.source;
    cursor_open(&searched->cursor, &rig->search, &rig->output,
                &(struct named_source){"numbers", false, searched->source, &searched->file});
    vec_free(&text);
}

Test(cursor, several_take_turns_a_few_pieces_at_a_time_and_each_gives_its_whole_answer)
{
    enum { FILES = 2 * WAYS };
    struct rig rig;
    struct searched files[FILES];
    rig_open(&rig, false);
    for (size_t i = 0; i < FILES; i++)
        open_numbers(&rig, &files[i], (enum way)(i % WAYS));
    for (bool any = true; any;) {
        any = false;
        for (size_t i = 0; i < FILES; i++) {
            bool has_more =
                cursor_advance(&files[i].cursor, rig.searcher, i < WAYS ? 1 : 3) == CURSOR_HAS_MORE;
            take_output(&rig, &files[i].printed);
            files[i].steps += has_more;
            any |= has_more;
        }
    }
    byte_vec wanted = {0};
    uint64_t count = 0;
    for (int number = 1; number <= LINES; number++) {
        if (number % 10 == 7 || number / 10 % 10 == 7 || number / 100 == 7) {
            bytes_printf(&wanted, "%d:%d\n", number, number);
            count++;
        }
    }
    for (size_t i = 0; i < FILES; i++) {
        struct cursor_result result = cursor_close(&files[i].cursor);
        cr_expect(result.totals.selected == count && result.can_resume == (i % WAYS != THROUGH_A_DECODER));
        cr_expect_str_eq(bytes_string(&files[i].printed), bytes_string(&wanted), "file %zu", i);
        cr_expect_gt(files[i].steps, 5);
        source_close(files[i].source);
        vec_free(&files[i].printed);
    }
    vec_free(&wanted);
    rig_close(&rig);
}

Test(cursor, one_on_a_growing_file_waits_and_holds_a_record_until_it_ends_or_is_flushed)
{
    struct rig rig;
    struct error error = {""};
    struct file_source file;
    struct cursor cursor;
    rig_open(&rig, true);
    cr_assert(file_source_init(&file, temporary_file(slice_of("a\n 7\n")), false, &error));
    file.following = true;
    cursor_open(&cursor, &rig.search, &rig.output, &(struct named_source){"log", true, &file.source, &file});
    cr_expect_eq(cursor_advance(&cursor, rig.searcher, CURSOR_ALL_PIECES), CURSOR_HOLDING);
    expect_output(&rig, "");
    cr_assert_eq(pwrite(file.descriptor, " b\n77\n", 6, 5), 6);
    cr_expect_eq(cursor_advance(&cursor, rig.searcher, CURSOR_ALL_PIECES), CURSOR_HOLDING);
    expect_output(&rig, "log:1:a\nlog:2: 7\nlog:3: b\n");
    cr_expect_eq(cursor_flush(&cursor, rig.searcher), CURSOR_WAITING);
    expect_output(&rig, "log:4:77\n");
    file.following = false;
    cr_expect_eq(cursor_advance(&cursor, rig.searcher, CURSOR_ALL_PIECES), CURSOR_EXHAUSTED);
    cr_expect_eq(cursor_close(&cursor).totals.selected, 2);
    source_close(&file.source);
    rig_close(&rig);
}
