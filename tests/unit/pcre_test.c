/* Against PCRE2: its backtracker for -P, and its DFA matcher for the longest match. */
#define PCRE2_CODE_UNIT_WIDTH 8
#include "support.h"

#include <pcre2.h>

/* Appends what kgrep reports for a line: each match, and with `groups` theirs. False if PCRE2 gave up. */
static bool pcre_matches(const pcre2_code *code, struct slice line, bool longest, size_t groups,
                         struct matches *matches)
{
    pcre2_match_data *data = pcre2_match_data_create(64, NULL);
    const size_t *bounds = pcre2_get_ovector_pointer(data);
    int result = 0;
    for (size_t at = 0, last_end = SIZE_MAX; at <= line.size;) {
        int workspace[4000];
        result = longest ? pcre2_dfa_match(code, line.bytes, line.size, at, 0, data, NULL, workspace,
                                           COUNT_OF(workspace))
                         : pcre2_match(code, line.bytes, line.size, at, PCRE2_NO_UTF_CHECK, data, NULL);
        if (result < 0)
            break;
        matches->line_count = 1;
        for (size_t i = 0; i <= groups && (bounds[0] < bounds[1] || (!longest && bounds[1] != last_end)); i++)
            vec_push(&matches->spans, (int)i < result || i == 0
                                          ? (struct span){bounds[2 * i], bounds[2 * i + 1]}
                                          : (struct span){GROUP_UNSET, GROUP_UNSET});
        last_end = bounds[1];
        at = size_max(bounds[1], pcre2_get_startchar(data) + 1);
        while (at < line.size && utf8_is_continuation(line.bytes[at]))
            at++;
    }
    pcre2_match_data_free(data);
    return result >= PCRE2_ERROR_NOMATCH;
}

/* Returns whether the pattern was valid. */
static bool compare_with_pcre(const char *pattern, bool longest, size_t line_length)
{
    struct match_options options = native_options();
    options.parse =
        (struct parse_options){longest ? DIALECT_NATIVE : DIALECT_PERL, random_below(5) == 0, true};
    options.detail = longest ? MATCH_SPANS : MATCH_GROUPS;
    options.technique = random_below(2) ? NULL : random_below(2) ? "bitstreams" : "fingerprints";
    int fault;
    size_t offset;
    uint32_t flags = PCRE2_UTF | PCRE2_DOLLAR_ENDONLY | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE |
                     (longest ? PCRE2_UCP | PCRE2_DOTALL : 0) | (options.parse.caseless ? PCRE2_CASELESS : 0);
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, strlen(pattern), flags, &fault, &offset, NULL);
    pattern_vec list = {&(struct pattern){slice_of(pattern), NULL, 0}, 1, 1};
    struct matcher *matcher = matcher_compile(&list, &options);
    cr_assert_eq(matcher != NULL, code != NULL, "/%s/ is valid to only one of them", pattern);
    if (!matcher)
        return false;
    size_t groups = 0;
    if (!longest)
        matcher_groups(matcher, &groups);
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){'\0', false});
    byte_vec line = {0};
    for (int round = 0; round < 12; round++) {
        line.count = 0;
        random_text(&line, LIST("a", "b", "a", "ab", "c", " ", "1", "A", "é", "\n"), line_length);
        struct matches wanted = {0};
        bool answered = pcre_matches(code, bytes_slice(&line), longest, groups, &wanted);
        vec_push(&line, '\0');
        struct matches found = find_matches(scratch, bytes_slice(&line), options.detail);
        if (answered && !found.gave_up &&
            (found.line_count != wanted.line_count || !same_spans(&found.spans, &wanted.spans)))
            cr_assert_fail("/%s/%s on \"%s\"", pattern, options.parse.caseless ? "i" : "", line.items);
        matches_free(&found);
        matches_free(&wanted);
    }
    vec_free(&line);
    match_scratch_free(scratch);
    matcher_free(matcher);
    pcre2_code_free(code);
    return true;
}

/* KGREP_TEST_SCALE=100 runs a hundred times as many. */
static void compare_random(const struct grammar *grammar, bool longest, size_t rounds, size_t line_length)
{
    const char *scale = getenv("KGREP_TEST_SCALE");
    rounds *= scale ? strtoul(scale, NULL, 10) : 1;
    byte_vec pattern = {0};
    size_t valid = 0;
    for (size_t round = 0; round < rounds; round++) {
        pattern.count = 0;
        random_pattern(&pattern, grammar, 2);
        valid += compare_with_pcre(bytes_string(&pattern), longest, line_length);
    }
    cr_assert_gt(valid, rounds / 4);
    vec_free(&pattern);
}

Test(pcre, longest_matches)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "[^a]", "\\w", "\\d", "é", "\\p{Lu}"),
                                    LIST("^", "$", "\\b", "\\B"), LIST("*", "+", "?", "{2}", "{1,3}"),
                                    LIST("(", "(?:")};
    compare_random(&grammar, true, 1000, 10);
}

Test(pcre, first_matches_and_groups_with_the_memo)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "[^c]", "\\w"), LIST("$", "\\b", "\\K"),
                                    LIST("*", "+", "?", "{0,2}", "*?", "+?", "??", "{2,}"), LIST("(", "(?:")};
    compare_random(&grammar, false, 1000, 30);
}

Test(pcre, everything_that_backtracks)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "[^a\\d]", "\\w", "\\S", "\\h", "\\N",
                                         "\\R", "é", "\\x61", "\\Qa\\E", "[[:upper:]]", "\\n", "(a|ab)",
                                         "(.)\\g{-1}", "(\\w+) \\g-1"),
                                    LIST("^", "$", "\\b", "\\B", "\\A", "\\z", "\\Z", "(?i)", "(?m)", "(?s)",
                                         "(?<=a)", "(?<!b|ab)", "(?<=\\b.)", "(?#x)"),
                                    LIST("*", "+", "?", "{2}", "{1,2}", "*?", "+?", "??", "*+", "++", "?+"),
                                    LIST("(", "(", "(?:", "(?=", "(?!", "(?>", "(?i:", "(?-i:", "(?U:")};
    compare_random(&grammar, false, 2000, 8);
}

Test(pcre, odd_syntax)
{
    static const char *const patterns[] = {"a{,2}",
                                           "a{2",
                                           "a{1}{2}",
                                           "a**",
                                           "*a",
                                           "(",
                                           ")",
                                           "a)",
                                           "[",
                                           "[]a]",
                                           "[^]a]",
                                           "[a-]",
                                           "[b-a]",
                                           "[\\d-z]",
                                           "[a\\]]",
                                           "[[:nope:]]",
                                           "[[:^alpha:]]",
                                           "[[:word:]]",
                                           "[[:ascii:]]",
                                           "[:alpha:]",
                                           "[[.a.]]",
                                           "[[:a]",
                                           "[\\Qa]\\E]",
                                           "[\\b\\n]",
                                           "[\\i]",
                                           "[\\141]",
                                           "\\",
                                           "\\i",
                                           "\\141",
                                           "\\0",
                                           "\\o{141}",
                                           "\\o1",
                                           "\\x{61}",
                                           "\\x{",
                                           "\\x{110000}",
                                           "\\x{d800}",
                                           "\\cJ",
                                           "\\c",
                                           "\\1",
                                           "(a)\\1",
                                           "\\1(a)",
                                           "(a)\\2",
                                           "(a)\\g1",
                                           "(a)\\g{1}",
                                           "\\g{-1}",
                                           "\\g",
                                           "\\k<x>",
                                           "(?<x>a)\\k<x>",
                                           "(?'x'a)\\k'x'",
                                           "(?P<x>a)(?P=x)",
                                           "(?<x>a)\\k{x}\\g{x}",
                                           "(?<x>a)(?<x>b)",
                                           "(?<1>a)",
                                           "(?<>a)",
                                           "(?<x",
                                           "(?",
                                           "(?z)",
                                           "(?i",
                                           "(?^)a",
                                           "(?n)(a)",
                                           "(?x) a #b\n b",
                                           "(?x)a + ?",
                                           "(?<=a*)",
                                           "(?<=a|bc)",
                                           "(?<=(a|bc))",
                                           "(?<=a{2})",
                                           "(?<=(a)\\1+)",
                                           "(?=\\K)",
                                           "\\pL",
                                           "\\p{^L}",
                                           "\\P{Greek}",
                                           "\\p{L&}",
                                           "\\p{Any}",
                                           "\\p{Nope}",
                                           "\\p{",
                                           "\\v",
                                           "\\V",
                                           "\\H",
                                           "\\e\\a\\f\\t",
                                           "\\Qa",
                                           "a\\E+",
                                           "a{3,1}",
                                           "(?i)[[:lower:]]",
                                           "(?i)(a)\\1",
                                           "(?#",
                                           "\\."};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        compare_with_pcre(patterns[i], false, 8);
}
