/* Every engine and technique against the naive matcher, or on long lines against the plain NFA. */
#include "match/runs.h"
#include "support.h"

static const char *const tree_techniques[] = {
    NULL, "probes", "fingerprints", "bitstreams", "wide-bitstreams", "anchored", "lanes", "lines"};
static const char *const engines[] = {NULL, "nfa", "lazy", "minimal"};

static void expect_matches(const char *patterns, const struct match_options *options, struct slice text,
                           bool crlf, const struct matches *wanted)
{
    struct matcher *matcher = compile_patterns(patterns, options);
    cr_assert_not_null(matcher, "%s", patterns);
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\n', crlf});
    for (int detail = MATCH_COUNT; detail <= MATCH_SPANS; detail++) {
        struct matches found = find_matches(scratch, text, (enum match_detail)detail);
        if (found.line_count != wanted->line_count ||
            (detail >= MATCH_LINES && !same_spans(&found.lines, &wanted->lines)) ||
            (detail == MATCH_SPANS && !same_spans(&found.spans, &wanted->spans)))
            cr_assert_fail(
                "/%s/ by %s, %s, %s; detail %d, bounds %d, caseless %d, utf8 %d, crlf %d: %zu lines for %zu",
                patterns, options->technique, options->engine, options->simd->name, detail, options->bounds,
                options->parse.caseless, options->charmap.utf8, crlf, found.line_count, wanted->line_count);
        matches_free(&found);
    }
    match_scratch_free(scratch);
    matcher_free(matcher);
}

static void expect_of_techniques(const char *patterns, struct match_options options, struct slice text,
                                 bool crlf, const struct matches *wanted)
{
    const struct simd *best = options.simd;
    for (size_t i = 0; i < COUNT_OF(tree_techniques); i++) {
        options.technique = tree_techniques[i];
        options.engine = RANDOM_PICK(engines);
        options.simd = random_below(4) ? best : &simd_scalar;
        expect_matches(patterns, &options, text, crlf, wanted);
    }
}

static void append_all_strings(byte_vec *out, const char *letters, size_t longest)
{
    size_t base = strlen(letters);
    for (size_t length = 0, count = 1; length <= longest; length++, count *= base) {
        for (size_t string = 0; string < count; string++) {
            for (size_t i = 0, rest = string; i < length; i++, rest /= base)
                vec_push(out, (uint8_t)letters[rest % base]);
            vec_push(out, '\n');
        }
    }
}

Test(match, every_small_pattern_on_every_string_and_engine)
{
    byte_vec patterns = {0};
    byte_vec text = {0};
    append_all_strings(&patterns, "ab.*|()^$", 4);
    append_all_strings(&text, "abc", 4);
    struct slice rest = bytes_slice(&patterns);
    size_t valid = 0;
    for (struct slice line; slice_next_line(&rest, &line);) {
        char pattern[8] = "";
        memcpy(pattern, line.bytes, line.size);
        struct match_options options = native_options();
        options.charmap.utf8 = false;
        struct matcher *matcher = compile_patterns(pattern, &options);
        if (!matcher)
            continue;
        matcher_free(matcher);
        valid++;
        struct matches wanted = naive_matches(pattern, &options, bytes_slice(&text), false);
        for (size_t i = 0; i < COUNT_OF(engines); i++) {
            options.engine = engines[i];
            options.technique = engines[i] ? NULL : "bitstreams";
            expect_matches(pattern, &options, bytes_slice(&text), false, &wanted);
        }
        matches_free(&wanted);
    }
    cr_assert_gt(valid, 4000);
    vec_free(&patterns);
    vec_free(&text);
}

static struct match_options random_options(void)
{
    struct match_options options = native_options();
    options.charmap.utf8 = random_below(5) > 0;
    options.parse.caseless = random_below(4) == 0;
    bool gnu = options.skips_after_empty = random_below(4) == 0;
    options.parse.policies = (struct syntax_policies){gnu, gnu, gnu, !gnu};
    options.bounds = random_below(4) ? BOUNDS_ANYWHERE : random_below(2) ? BOUNDS_WORDS : BOUNDS_LINES;
    return options;
}

/* Some texts are plain ASCII, so that the paths for that are taken too. */
static void random_lines(byte_vec *text, size_t lines, size_t longest)
{
    static const char *const pieces[] = {"a", "b",  "ab", "s",   "1",    " ",    "-",
                                         "B", "aa", "c",  "abs", "\r",   "é",    "e\xcc\x81",
                                         "Ж", "ж",  "ſ",  "€",   "\xe9", "\x82", "😀"};
    size_t variety = random_below(2) ? COUNT_OF(pieces) : 11 + random_below(2);
    bool crlf = random_below(3) == 0;
    for (text->count = 0; lines > 0; lines--) {
        random_text(text, pieces, random_below(4) ? 11 : variety, longest);
        bytes_append_string(text, lines == 1 && random_below(2) ? "" : crlf ? "\r\n" : "\n");
    }
}

#define REGULAR_GRAMMAR(...)                                                                                 \
    {                                                                                                        \
        LIST("a", "b", "ab", "abs", "s", "1", " ", ".", "[ab]", "[^a]", "\\w", "\\W", "\\d", "\\s", "[a-z]", \
             "é", "ж", "[жЖ€]", "\xe9"),                                                                     \
            LIST("^", "$", "\\b", "\\B", "\\<", "\\>"), LIST(__VA_ARGS__), LIST("(")                         \
    }

Test(match, random_patterns_by_every_technique)
{
    const struct grammar grammar = REGULAR_GRAMMAR("*", "+", "?", "{2}", "{1,3}", "{0,2}", "{2,}", "{5}");
    byte_vec pattern = {0};
    byte_vec text = {0};
    for (int round = 0; round < 500; round++) {
        pattern.count = 0;
        random_pattern(&pattern, &grammar, 2);
        random_lines(&text, round % 16 ? 60 : 1500, 14);
        struct match_options options = random_options();
        bool crlf = random_below(2);
        struct matches wanted = naive_matches(bytes_string(&pattern), &options, bytes_slice(&text), crlf);
        expect_of_techniques(bytes_string(&pattern), options, bytes_slice(&text), crlf, &wanted);
        matches_free(&wanted);
    }
    vec_free(&pattern);
    vec_free(&text);
}

static void expect_as_the_nfa(const char *pattern, struct match_options options, struct slice text)
{
    struct match_options plain = options;
    plain.engine = "nfa";
    plain.technique = "lines";
    struct matcher *matcher = compile_patterns(pattern, &plain);
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\n', true});
    struct matches wanted = find_matches(scratch, text, MATCH_SPANS);
    expect_of_techniques(pattern, options, text, true, &wanted);
    matches_free(&wanted);
    match_scratch_free(scratch);
    matcher_free(matcher);
}

Test(match, long_lines_and_long_repeats)
{
    const struct grammar grammar = REGULAR_GRAMMAR("*", "+", "{7}", "{3,40}", "{33}", "{0,70}", "{66,}");
    byte_vec pattern = {0};
    byte_vec text = {0};
    for (int round = 0; round < 60; round++) {
        pattern.count = 0;
        random_pattern(&pattern, &grammar, round % 4 == 0);
        random_lines(&text, round % 10 ? 8 : 1, round % 10 ? 300 : 7000);
        for (int i = 0; i < 4; i++) {
            bytes_append_repeated(&text, (uint8_t) "ab1 "[i], random_below(150));
            random_text(&text, LIST("ab", "ab", "ab", "ab", "\n"), 100);
        }
        expect_as_the_nfa(bytes_string(&pattern), random_options(), bytes_slice(&text));
    }
    vec_free(&pattern);
    vec_free(&text);
}

Test(match, a_loop_of_many_passes_in_the_bit_machine)
{
    byte_vec text = {0};
    for (size_t count = 40; count < 70; count++) {
        bytes_append_string(&text, count % 2 ? "x" : "y");
        for (size_t i = 0; i < count; i++)
            bytes_append_string(&text, "ab");
        bytes_append_string(&text, "z\n");
    }
    expect_as_the_nfa("x(ab)*z", native_options(), bytes_slice(&text));
    vec_free(&text);
}

Test(match, a_cache_that_fills_in_mid_search)
{
    byte_vec text = {0};
    while (text.count < 600000) {
        random_text(&text, LIST("a", "b"), 200);
        bytes_append_string(&text, "c\n");
    }
    struct match_options options = native_options();
    options.technique = "bitstreams";
    struct matcher *matcher = compile_patterns("a[ab]{30}c", &options);
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\n', false});
    struct matches wanted = find_matches(scratch, bytes_slice(&text), MATCH_SPANS);
    cr_assert_gt(wanted.line_count, 1000);
    options.technique = "lanes";
    expect_matches("a[ab]{30}c", &options, bytes_slice(&text), false, &wanted);
    matches_free(&wanted);
    match_scratch_free(scratch);
    matcher_free(matcher);
    vec_free(&text);
}

/* The second pattern's state is never forgotten, and the third fills the cache while a line is cut. */
Test(match, matches_that_cross_the_cuts_between_lanes)
{
    static const char *const patterns[] = {"\\bx[ab é]{0,90}y", "x.*y", "x[ab]*a[ab]{22}y", "x[^y]*$"};
    byte_vec text = {0};
    for (size_t round = 0; round < 8 * COUNT_OF(patterns); round++) {
        bool fills = round % COUNT_OF(patterns) == 2;
        text.count = 0;
        while (text.count < (round == 2 ? 400000 : 12000))
            random_text(&text, (const char *const[]){"a", "b", " ", "é"}, fills ? 2 : 4, 9);
        /* The only match lies across a cut, and may end the text. */
        size_t cut = text.count * (1 + random_below(5)) / 6;
        memcpy(text.items + (round == 2 ? 0 : cut - 40), " x", 2);
        text.items[random_below(3) ? cut + 30 : text.count - 1] = 'y';
        bytes_append_string(&text, random_below(2) ? "" : "\r\nab\r\n");
        expect_as_the_nfa(patterns[round % COUNT_OF(patterns)], native_options(), bytes_slice(&text));
    }
    vec_free(&text);
}

Test(match, the_groups_of_a_match_too_long_for_its_history)
{
    byte_vec text = {0};
    bytes_append_string(&text, "xb");
    bytes_append_repeated(&text, 'a', 200000);
    bytes_append_string(&text, "yz");
    struct match_options options = native_options();
    options.detail = MATCH_GROUPS;
    struct matcher *matcher = compile_patterns("(x)(?:(a)|(b))*(a?y)", &options);
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\n', false});
    struct matches found = find_matches(scratch, bytes_slice(&text), MATCH_GROUPS);
    struct span wanted[] = {{0, 200003}, {0, 1}, {200001, 200002}, {1, 2}, {200002, 200003}};
    cr_assert(same_spans(&found.spans, &(span_vec){wanted, COUNT_OF(wanted)}));
    matches_free(&found);
    match_scratch_free(scratch);
    matcher_free(matcher);
    vec_free(&text);
}

Test(match, sets_of_strings_alone_and_among_patterns)
{
    static const char *const pieces[] = {"a", "b", "s", "ab", "1", " ", "B", "-", "ж", "ſ", "é"};
    byte_vec patterns = {0};
    byte_vec text = {0};
    for (int round = 0; round < 300; round++) {
        patterns.count = 0;
        const char *prefix = round % 4 ? "" : "aaaaaaaaaa";
        for (uint32_t count = 1 + random_below(30); count > 0; count--) {
            bytes_printf(&patterns, "%s%s", prefix, RANDOM_PICK(pieces));
            random_text(&patterns, pieces, round % 3 ? 8 : COUNT_OF(pieces), round % 2 ? 3 : 9);
            bytes_append_string(&patterns, count > 1 ? "\n" : round % 5 ? "" : "\nb1*a");
        }
        random_lines(&text, round % 20 ? 40 : 900, 12);
        struct slice rest = bytes_slice(&patterns);
        for (struct slice line; slice_next_line(&rest, &line);)
            bytes_printf(&text, "\n%s%.*s%s", random_below(2) ? "" : RANDOM_PICK(pieces), (int)line.size,
                         line.bytes,
                         random_below(2)   ? ""
                         : random_below(2) ? "\r"
                                           : RANDOM_PICK(pieces));
        struct match_options options = random_options();
        bool crlf = random_below(2);
        struct matches wanted = naive_matches(bytes_string(&patterns), &options, bytes_slice(&text), crlf);
        static const char *const techniques[] = {NULL, "set-runs", "set-strides", "fingerprints"};
        for (size_t i = 0; i < COUNT_OF(techniques); i++) {
            options.technique = techniques[i];
            options.engine = i == 3 ? "lazy" : NULL; /* which leaves the strings to the automata */
            expect_matches(bytes_string(&patterns), &options, bytes_slice(&text), crlf, &wanted);
        }
        matches_free(&wanted);
    }
    vec_free(&patterns);
    vec_free(&text);
}

Test(match, strings_longer_than_the_table_of_lengths)
{
    byte_vec patterns = {0};
    byte_vec text = {0};
    for (size_t length = 60; length < 90; length++) {
        bytes_append_repeated(&patterns, 'a', length);
        bytes_append_string(&patterns, length < 89 ? "b\n" : "b");
        bytes_append_repeated(&text, 'a', 2 * length - 70);
        bytes_append_string(&text, "b a\n");
    }
    expect_as_the_nfa(bytes_string(&patterns), native_options(), bytes_slice(&text));
    vec_free(&patterns);
    vec_free(&text);
}

Test(match, runs_combine_as_sets_do)
{
    for (int round = 0; round < 600; round++) {
        enum run_operation operation = (enum run_operation)(round % 3);
        uint32_t bits[] = {random_below(1 << 16), random_below(1 << 16), 0};
        bits[2] = operation == RUNS_UNION ? bits[0] | bits[1]
                                          : bits[0] & (operation == RUNS_INTERSECTION ? bits[1] : ~bits[1]);
        span_vec runs[4] = {0};
        for (size_t i = 0; i < 3; i++)
            for (size_t at = 0; at < 16; at++)
                if (bits[i] >> at & 1)
                    runs_add(&runs[i], at, at + 1);
        /* A difference is also the intersection with a complement. */
        if (operation == RUNS_DIFFERENCE && round % 2) {
            runs_complement(&runs[1], (struct span){0, 16}, &runs[3]);
            operation = RUNS_INTERSECTION;
        }
        runs_combine(&runs[0], operation, &runs[1], &runs[3]);
        cr_assert(same_spans(&runs[0], &runs[2]));
        for (size_t i = 0; i < 4; i++)
            vec_free(&runs[i]);
    }
}

/* The bit streams find the ends of these without an engine, unless a run could stop short. */
Test(match, sequences_of_runs)
{
    static const char *const atoms[] = {"[ab]{1,3}", "a+",     "b*",           "[bc]{2,}", "c?", "c",
                                        "1",         "1{1,2}", "(a{1,2}1){2}", "[^a]+",    "é",  "\\b"};
    byte_vec text = {0};
    byte_vec pattern = {0};
    for (size_t line = 0; line < 150; line++) {
        random_text(&text, LIST("a", "a", "b", "c", "1", " "), 30);
        vec_push(&text, '\n');
    }
    for (size_t round = 0; round < 400 * test_scale(); round++) {
        struct match_options options = native_options();
        options.technique = "bitstreams";
        options.bounds = random_below(5) ? BOUNDS_ANYWHERE : BOUNDS_WORDS;
        pattern.count = 0;
        for (uint32_t count = 1 + random_below(4); count > 0; count--)
            bytes_append_string(&pattern, RANDOM_PICK(atoms));
        struct matches wanted = naive_matches(bytes_string(&pattern), &options, bytes_slice(&text), false);
        expect_matches(bytes_string(&pattern), &options, bytes_slice(&text), false, &wanted);
        matches_free(&wanted);
    }
    vec_free(&text);
    vec_free(&pattern);
}
