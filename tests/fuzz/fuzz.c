/* libFuzzer's targets. KGREP_FUZZ names one of those that are listed at the end. */
#include "fuzz.h"

#include "algebra/gnfa.h"
#include "algebra/subsets.h"
#include "algebra/table_print.h"
#include "algebra/table_read.h"
#include "input/decode/recode.h"
#include "logs/records.h"
#include "logs/time/ballot.h"
#include "logs/time/moment.h"
#include "output/replace.h"
#include "output/terminal.h"

#include <time.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static bool point_at_fault(void *context, const struct pattern *pattern, const struct syntax_error *error)
{
    (void)context;
    byte_vec message = {0};
    if (pattern && error->offset != SYNTAX_NO_OFFSET)
        syntax_error_point(&message, pattern->text, error->offset);
    vec_free(&message);
    return false;
}

static struct match_options options_from(uint8_t first, uint8_t second)
{
    struct error error;
    return (struct match_options){
        .parse = {(enum dialect)(first % 6),
                  first >> 4 & 1,
                  {first >> 5 & 1, first >> 5 & 1, first >> 5 & 1, first >> 6 & 1}},
        .skips_after_empty = first >> 5 & 1,
        .charmap = {.utf8 = first >> 7 || first % 6 == DIALECT_TEXTBOOK, .turkic = second >> 7 && first >> 7},
        .bounds = (enum match_bounds)(second % 3),
        .detail = second >> 2 & 1 ? MATCH_GROUPS : MATCH_SPANS,
        .simd = simd_select(NULL, &error),
        .reject = point_at_fault,
    };
}

/* Valid patterns up to the real limit would only make each run slow. */
static struct matcher *compile_if_small(const pattern_vec *patterns, const struct match_options *options,
                                        size_t largest)
{
    struct syntax syntax = {.charmap = options->charmap};
    size_t size = 0;
    for (size_t i = 0; i < patterns->count; i++) {
        struct syntax_error error;
        const struct ast *tree = parse_pattern(&syntax, &options->parse, patterns->items[i].text, &error);
        size += tree ? tree->size : 0;
    }
    syntax_free(&syntax);
    return size <= largest ? matcher_compile(patterns, options) : NULL;
}

static void fuzz_patterns(struct slice data)
{
    struct match_options options = options_from(data.bytes[0], data.bytes[1]);
    struct pattern pattern = {{data.bytes + 2, data.size - 2}, NULL, 0};
    struct matcher *matcher = compile_if_small(&(pattern_vec){&pattern, 1, 1}, &options, 5000);
    byte_vec explanation = {0};
    if (matcher && data.size < 16)
        matcher_explain(matcher, (struct line_ending){'\n', true}, &explanation);
    vec_free(&explanation);
    matcher_free(matcher);
}

static bool same_spans(const span_vec *a, const span_vec *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

/* Four bytes of options, patterns parted by \1, a line end, and the text. */
static void fuzz_engines(struct slice data)
{
    static const char *const techniques[] = {"probes",   "fingerprints", "bitstreams", "wide-bitstreams",
                                             "anchored", "lanes",        "set-runs",   "set-strides"};
    static const char *const engines[] = {NULL, "lazy", "minimal", "nfa"};
    struct match_options options = options_from(data.bytes[0], data.bytes[1]);
    struct slice text = {data.bytes + 4, data.size - 4};
    struct slice list;
    if (!slice_next_line(&text, &list))
        return;
    pattern_vec patterns = {0};
    for (size_t at = 0, after; at < list.size; at = after) {
        after = line_after(list.bytes, at, list.size, 1);
        vec_push(&patterns,
                 (struct pattern){{list.bytes + at, after - at - (list.bytes[after - 1] == 1)}, NULL, 0});
    }
    uint8_t *padded = memory_zeroed(text.size + 2 * TEXT_PADDING, 1);
    memcpy(padded + TEXT_PADDING, text.bytes, text.size);
    struct matches found[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        options.technique = i ? techniques[data.bytes[2] % 8] : "lines";
        options.engine = i ? engines[data.bytes[2] >> 6] : "nfa";
        struct matcher *matcher = compile_if_small(&patterns, &options, 300);
        if (!matcher || (matcher_traits(matcher)->backtracks && text.size > 12)) {
            matcher_free(matcher);
            break;
        }
        struct line_ending ending = {data.bytes[3] & 1 ? '\0' : '\n',
                                     data.bytes[3] % 4 == 2 && !matcher_traits(matcher)->asks_for_cr};
        struct match_scratch *scratch = match_scratch_new(matcher, ending);
        enum match_detail detail = (enum match_detail)size_min(data.bytes[3] >> 6, options.detail);
        matcher_find(scratch, padded + TEXT_PADDING, (struct span){0, text.size}, detail, &found[i]);
        match_scratch_free(scratch);
        matcher_free(matcher);
    }
    require(found[0].gave_up == found[1].gave_up &&
            (found[0].line_count == found[1].line_count && same_spans(&found[0].lines, &found[1].lines) &&
             same_spans(&found[0].spans, &found[1].spans)));
    matches_free(&found[0]);
    matches_free(&found[1]);
    vec_free(&patterns);
    free(padded);
}

/* Two bytes of options, a pattern, a line end, and the text. Whatever is said to be decided before the text's
 * second half has come must be what the whole text gives. */
static void fuzz_multiline(struct slice data)
{
    struct match_options options = options_from(data.bytes[0], data.bytes[1]);
    struct slice text = {data.bytes + 2, data.size - 2};
    struct pattern pattern = {0};
    options.parse.multiline = true;
    if (!slice_next_line(&text, &pattern.text))
        return;
    struct matcher *matcher = compile_if_small(&(pattern_vec){&pattern, 1, 1}, &options, 300);
    size_t half = line_start(text.bytes, 0, text.size / 2, '\n');
    if (matcher && half && matcher_crossing(matcher)->crosses &&
        !(matcher_traits(matcher)->backtracks && text.size > 16)) {
        uint8_t *padded = memory_zeroed(text.size + 2 * TEXT_PADDING, 1);
        text.bytes = memcpy(padded + TEXT_PADDING, text.bytes, text.size);
        struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\n'});
        struct matches early = {0};
        struct matches whole = {0};
        size_t undecided = matcher_find_across(scratch, &(struct passage){{text.bytes, half}, 0, half, true},
                                               options.detail, &early);
        matcher_find_across(scratch, &(struct passage){text, 0, text.size}, options.detail, &whole);
        size_t count = early.attempts.count;
        bool has_rest =
            count == whole.attempts.count ||
            (count < whole.attempts.count && whole.attempts.items[count] >= size_min(undecided, half));
        whole.spans.count = size_min(whole.spans.count, early.spans.count);
        require(early.gave_up || whole.gave_up || (has_rest && same_spans(&early.spans, &whole.spans)));
        matches_free(&early);
        matches_free(&whole);
        match_scratch_free(scratch);
        free(padded);
    }
    matcher_free(matcher);
}

static void fuzz_replacement(struct slice data)
{
    const struct group groups[] = {{1, slice_of("")}, {2, slice_of("name")}, {1, slice_of("n")}};
    static const struct span match[] = {{0, 4}, {GROUP_UNSET, GROUP_UNSET}, {1, 3}, {4, 4}};
    byte_vec text = {0};
    byte_vec out = {0};
    struct replacement replacement;
    struct error error;
    bytes_append(&text, data.bytes, data.size);
    if (replacement_parse(&replacement, bytes_string(&text), groups, COUNT_OF(groups), &error))
        replacement_append(&out, &replacement, (const uint8_t *)"text", match);
    require(strchr(bytes_string(&text), '$') || strcmp(bytes_string(&text), bytes_string(&out)) == 0);
    out.count = 0;
    terminal_append(&out, data, TERMINAL_NAME);
    for (size_t i = 0; i < out.count; i++)
        require(out.items[i] >= ' ');
    replacement_free(&replacement);
    vec_free(&text);
    vec_free(&out);
}

/* The first line is also tried as a time argument and as a format. */
static void fuzz_times(struct slice data)
{
    enum { NOW = 1714557600 };
    struct slice first;
    byte_vec text = {0};
    slice_next_line(&(struct slice){data.bytes, data.size}, &first);
    bytes_append(&text, first.bytes, first.size);
    struct moment moments[2];
    struct error error;
    struct instant now = {NOW, 0, 0};
    if (moment_parse(bytes_string(&text), now, &moments[0], &error) &&
        moment_parse("Feb 29", now, &moments[1], &error)) {
        struct time_range range =
            time_range_for(&moments[0], &moments[1], (struct time_range){now, now}, NOW);
        require(instant_before(range.since, range.until));
        time_range_for(&moments[1], &moments[0], (struct time_range){moments[0].time, now}, NOW);
    }
    for (size_t way = 0; way < 3; way++) {
        struct log_clock clock = {way == 1 ? bytes_string(&text) : NULL,
                                  way == 2 ? bytes_string(&text) : NULL, .reference = NOW};
        struct ballot ballot = {0};
        struct calendar calendar = {0};
        struct clock_notes notes = {0};
        ballot_feed(&ballot, &clock, data, '\n');
        ballot_count_first(&ballot, &clock);
        ballot_free(&ballot);
        require(ballot_find_misfits(&clock, data, 0, '\n') <= data.size);
        for (struct span line = {0}; (line.start = line.end) < data.size;) {
            line.end = line_after(data.bytes, line.start, data.size, '\n');
            record_starts_at(&clock, data.bytes, line, '\n');
            struct instant time = log_clock_read(
                &clock, &calendar, (struct slice){data.bytes + line.start, line.end - line.start}, &notes);
            require(time.nanoseconds >= 0 && time.nanoseconds < 1000000000);
        }
    }
    /* What the grammar reads is a real date, and the C library agrees on when that was. */
    struct stamp stamp;
    if ((stamp_scan(data, &stamp) || stamp_scan_epoch(data, &stamp)) && stamp.time.year &&
        stamp.time.second < 60) {
        struct date_time *time = &stamp.time;
        struct tm parts = {time->second, time->minute,    time->hour,
                           time->day,    time->month - 1, time->year - 1900};
        time->has_zone = true;
        require(stamp.size <= data.size &&
                calendar_resolve(&(struct calendar){0}, time, NOW).seconds == timegm(&parts) - time->zone &&
                parts.tm_mday == time->day);
    }
    vec_free(&text);
}

/* A table that reads must print as one that reads back the same, and must have a DFA and a pattern. */
static void fuzz_tables(struct slice data)
{
    struct syntax syntax = {.charmap.utf8 = true};
    struct state_table tables[2] = {0};
    byte_vec printed[2] = {0};
    struct error error;
    struct state_table_reading reading = {0};
    if (state_table_read(&tables[0], &syntax, data, &reading, &error)) {
        state_table_print(&printed[0], &tables[0], &syntax.charsets);
        require(state_table_read(&tables[1], &syntax, bytes_slice(&printed[0]), &reading, &error));
        state_table_print(&printed[1], &tables[1], &syntax.charsets);
        require(slice_equals(bytes_slice(&printed[0]), bytes_slice(&printed[1])));
        state_table_draw(&printed[1], &tables[0], &syntax.charsets);

        struct symbols symbols;
        struct dfa dfa = {0};
        struct intern names = {0};
        struct regex_pool pool;
        regex_id pattern;
        symbols_init(&symbols, &syntax.charsets,
                     &(struct alphabet_source){&syntax.charsets, NULL, false, true},
                     charset_from_symbol(&syntax.charsets, 'a'));
        dfa_from_table(&tables[0], &symbols, 100, &dfa, &names, &printed[1], &error);
        regex_pool_init(&pool, &syntax.charsets);
        struct gnfa gnfa = {.pool = &pool, .table = &tables[0]};
        if (gnfa_init(&gnfa, 8, &error)) {
            gnfa_eliminate(&gnfa, &pattern, &error);
            gnfa_free(&gnfa);
        }
        regex_pool_free(&pool);
        intern_free(&names);
        dfa_free(&dfa);
        symbols_free(&symbols);
    }
    for (size_t i = 0; i < 2; i++) {
        state_table_free(&tables[i]);
        vec_free(&printed[i]);
    }
    syntax_free(&syntax);
}

/* The result is always valid UTF-8, and is iconv's wherever the input is valid. */
static void fuzz_utf16(struct slice data)
{
    bool big_endian = data.bytes[0] & 1;
    byte_vec decoded[2] = {0};
    looks_like_utf16(data, big_endian);
    could_be_utf16(data, big_endian, false);
    for (size_t i = 0; i < 2; i++) {
        struct error error;
        struct source stored = source_of_bytes(data, &error);
        struct source *source = i ? recode_iconv(&stored, big_endian ? "UTF-16BE" : "UTF-16LE")
                                  : recode_utf16(&stored, big_endian, false);
        require(source_read_all(source, &decoded[i]) && utf8_is_valid(bytes_slice(&decoded[i])));
        source_close(source);
    }
    require(memmem(decoded[1].items, decoded[1].count, "\uFFFD", 3) ||
            slice_equals(bytes_slice(&decoded[0]), bytes_slice(&decoded[1])));
    vec_free(&decoded[0]);
    vec_free(&decoded[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const struct {
        const char *name;
        void (*run)(struct slice data);
    } targets[] = {
        {"patterns", fuzz_patterns},       {"engines", fuzz_engines}, {"multiline", fuzz_multiline},
        {"replacement", fuzz_replacement}, {"times", fuzz_times},     {"fields", fuzz_fields},
        {"tables", fuzz_tables},           {"utf16", fuzz_utf16},     {"tests", fuzz_tests},
        {"templates", fuzz_templates},     {"columns", fuzz_columns}, {"documents", fuzz_documents},
        {"log-formats", fuzz_log_formats}, {"index", fuzz_index},     {"pretty", fuzz_pretty}};
    const char *name = getenv("KGREP_FUZZ");
    size_t i = 0;
    while (name && i < COUNT_OF(targets) && strcmp(targets[i].name, name) != 0)
        i++;
    require(name && i < COUNT_OF(targets));
    if (size >= 4)
        targets[i].run((struct slice){bytes, size});
    return 0;
}
