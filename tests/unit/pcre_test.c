/* Against PCRE2: its backtracker for -P, and its DFA matcher for the longest match. */
#include "pcre_oracle.h"

struct comparison {
    bool longest;
    size_t line_length;
    const char *prefix;  /* before each random pattern */
    bool skips_to_start; /* PCRE2 may skip the starts that it knows to be hopeless, as it does for grep */
    const char *const *pieces; /* of the text, if not the usual ones */
    size_t piece_count;
};

static bool pcre_contradicts(struct pcre_list *list, bool uses_jit, struct slice text,
                             enum match_detail detail, const struct matches *found)
{
    struct matches wanted = {0};
    list->uses_jit = uses_jit;
    bool differs = pcre_list_find(list, text, (struct line_ending){0}, detail, &wanted) &&
                   (found->gave_up || !same_spans(&found->lines, &wanted.lines) ||
                    !same_spans(&found->spans, &wanted.spans));
    matches_free(&wanted);
    return differs;
}

/* Each of PCRE2's two engines has faults in recursion and verbs, so there an answer may be that of either. */
static void compare_on_text(const char *pattern, struct pcre_list *list, struct match_scratch *scratch,
                            const struct match_options *options, struct slice text)
{
    const enum match_detail details[] = {MATCH_LINES, options->detail};
    bool engines_differ = strstr(pattern, "(?R)") || strstr(pattern, "(*THEN)");
    for (size_t i = 0; i < COUNT_OF(details); i++) {
        struct matches found = find_matches(scratch, text, details[i]);
        if (pcre_contradicts(list, false, text, details[i], &found) &&
            (!engines_differ || pcre_contradicts(list, true, text, details[i], &found)))
            cr_assert_fail("/%s/%s by %s, detail %d, on \"%s\"%s", pattern,
                           options->parse.caseless ? "i" : "", options->technique, details[i], text.bytes,
                           found.gave_up ? ": gave up" : "");
        matches_free(&found);
    }
}

/* Returns whether the pattern was valid. */
static bool compare_with_pcre(const char *pattern, struct comparison how)
{
    static const char *const techniques[] = {NULL,     "lines",        "bitstreams", "wide-bitstreams",
                                             "probes", "fingerprints", "lanes",      "anchored"};
    static const char *const usual_pieces[] = {"a", "b", "a", "ab", "c", " ", "1", "A", "é", "\n"};
    struct match_options options = native_options();
    options.parse = (struct parse_options){
        how.longest ? DIALECT_NATIVE : DIALECT_PERL, random_below(5) == 0, {true, true, true}};
    options.skips_after_empty = true;
    options.detail = how.longest || random_below(3) == 0 ? MATCH_SPANS : MATCH_GROUPS;
    options.technique = RANDOM_PICK(techniques);
    options.engine = random_below(8) ? NULL : "nfa";
    uint32_t flags = PCRE2_UTF | (how.skips_to_start ? 0 : PCRE2_NO_START_OPTIMIZE) |
                     (how.longest ? PCRE2_UCP | PCRE2_DOTALL : 0) |
                     (options.parse.caseless ? PCRE2_CASELESS : 0);
    struct pcre_list list;
    bool valid = pcre_list_compile(&list, pattern, '\0', flags, how.longest);
    struct matcher *matcher =
        matcher_compile(&(pattern_vec){&(struct pattern){slice_of(pattern), NULL, 0}, 1, 1}, &options);
    cr_assert_eq(matcher != NULL, valid, "/%s/ is %s to PCRE2", pattern, valid ? "valid" : "not valid");
    if (!valid)
        return false;
    struct match_scratch *scratch = match_scratch_new(matcher, (struct line_ending){0});
    byte_vec line = {0};
    for (int round = 0; round < 12; round++) {
        line.count = 0;
        random_text(&line, how.pieces ? how.pieces : usual_pieces,
                    how.pieces ? how.piece_count : COUNT_OF(usual_pieces), how.line_length);
        vec_push(&line, '\0');
        compare_on_text(pattern, &list, scratch, &options, bytes_slice(&line));
    }
    vec_free(&line);
    match_scratch_free(scratch);
    matcher_free(matcher);
    pcre_list_free(&list);
    return true;
}

static void compare_random(const struct grammar *grammar, size_t rounds, struct comparison how)
{
    rounds *= test_scale();
    byte_vec pattern = {0};
    size_t valid = 0;
    for (size_t round = 0; round < rounds; round++) {
        pattern.count = 0;
        bytes_append_string(&pattern, how.prefix ? how.prefix : "");
        random_pattern(&pattern, grammar, 2);
        valid += compare_with_pcre(bytes_string(&pattern), how);
    }
    cr_assert_gt(valid, rounds / 4);
    vec_free(&pattern);
}

Test(pcre, longest_matches)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "[^a]", "\\w", "\\d", "é", "\\p{Lu}"),
                                    LIST("^", "$", "\\b", "\\B"), LIST("*", "+", "?", "{2}", "{1,3}"),
                                    LIST("(", "(?:")};
    compare_random(&grammar, 1000, (struct comparison){true, 10});
}

Test(pcre, first_matches_and_groups)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "[^c]", "\\w"), LIST("$", "\\b", "\\K"),
                                    LIST("*", "+", "?", "{0,2}", "*?", "+?", "??", "{2,}"), LIST("(", "(?:")};
    compare_random(&grammar, 1500, (struct comparison){false, 14});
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
    compare_random(&grammar, 2000, (struct comparison){false, 8});
}

Test(pcre, look_around_on_lines_long_enough_for_a_whole_pass)
{
    const struct grammar grammar = {
        LIST("a", "b", "ab", ".", "[ab]", "[^c]", "\\w", "é", " ", "(?:(?!ab).)", "(?:.(?<!a))"),
        LIST("^", "$", "\\b", "(?<=a)", "(?<!b|ab)", "(?<=é.)", "(?<=a(?=b))", "(?<!(?<!a).)", "(?<=^|\\bab)",
             "(?=.*c)", "(?!.*1)"),
        LIST("*", "+", "?", "{2}", "{0,3}", "*?", "*+", "{1,2}+"),
        LIST("(?:", "(?=", "(?!", "(?=", "(?!", "(")};
    compare_random(&grammar, 2000, (struct comparison){false, 25});
}

Test(pcre, runs_that_pass_checkpoints)
{
    struct comparison how = {
        false, 150, NULL, false,
        LIST("aaaaaaaaaaaaaaaa", "aaaaaaaaaaaaaaaa", "abababab", "éééééééé", "aaaaaaaaaaaaaaa ", "b")};
    static const char *const patterns[] = {"[^c]*c|a",         "(.*)(b)|(a)",
                                           "(a|é)*?b",         "([^b]{0,600})b(.{0,90})",
                                           "a(?=[^c]*c)|(.)b", "(?:(?!b).)+\\b"};
    for (size_t round = 0; round < 4 * COUNT_OF(patterns); round++)
        compare_with_pcre(patterns[round % COUNT_OF(patterns)], how);
}

Test(pcre, back_references_after_runs)
{
    const struct grammar grammar = {
        LIST("\\1", ".*\\1", "\\w+\\1", ".*\\b(?i:\\1)", "[^b]*?\\1", "(?:[^b]|b\\1)*", "(k+)", "\\2", " "),
        LIST("\\b", "$"), LIST("?"), LIST("(?:", "(?!", "(?>")};
    static const char *const prefixes[] = {"(\\w+)(b)?", "^(.+?)(\\b)", "((?:a|k|é){1,3})(.*)"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        compare_random(&grammar, 400,
                       (struct comparison){false, 20, prefixes[i], false,
                                           LIST("a", "ab", "b", "k", "K", "\u212a", "é", "É", " ")});
}

Test(pcre, references_that_need_no_backtracker)
{
    const struct grammar grammar = {LIST("\\1", "\\1", "\\2", "a", ".", "\\w", "(?i:\\1)", "[^a]"),
                                    LIST("\\b", "$"), LIST("*", "+", "?", "{2}", "*?"),
                                    LIST("(", "(?:", "(?=", "(?!")};
    static const char *const prefixes[] = {"(.)(\\w)", "(..)(a|ab)", "([ab ])(b?)", "(\\w{2})(é|)"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        compare_random(
            &grammar, 400,
            (struct comparison){false, 12, prefixes[i], false, LIST("a", "b", "aa", "A", "é", "É", " ")});
}

Test(pcre, calls_conditions_and_branch_reset)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "c", "b(?1)", "(?2)", "(?&n)",
                                         "a\\g<-1>", "\\1", "\\k<n>", "(?<n>b)", "(a)"),
                                    LIST("^", "$", "\\b", "\\G", "\\K"),
                                    LIST("*", "+", "?", "?", "{0}", "{2}", "*?", "?+"),
                                    LIST("(", "(", "(?:", "(?|", "(?>", "(?(1)", "(?(<n>)", "(?(R)", "(?(R1)",
                                         "(?(R&n)", "(?(?=a)", "(?(?<!b)", "(?(?!(.)b)", "(?(DEFINE)")};
    compare_random(&grammar, 4000, (struct comparison){false, 8, "(?J)(a(?1)?b|c)?(?<n>[ab]c?)?"});
}

Test(pcre, recursion_of_the_whole_pattern)
{
    const struct grammar grammar = {LIST("a", "b", ".", "[ab]", "a(?R)", "b(?R)?"), LIST("$", "\\b"),
                                    LIST("*", "?"), LIST("(?:")};
    compare_random(&grammar, 500, (struct comparison){false, 8});
}

Test(pcre, verbs)
{
    const struct grammar grammar = {LIST("a", "b", "ab", ".", "[ab]", "\\w", "(?1)"),
                                    LIST("(*SKIP)", "(*PRUNE)", "(*COMMIT)", "(*THEN)", "(*ACCEPT)", "(*F)",
                                         "(*SKIP)(*F)", "(*:m)", "(*SKIP:m)"),
                                    LIST("*", "+", "?", "{2}", "*?"),
                                    LIST("(", "(?:", "(?:", "(?=", "(?!", "(?>", "(?(?=a(*COMMIT)b)")};
    static const char *const prefixes[] = {"(*NO_START_OPT)(a(*PRUNE)b|.(*ACCEPT)c){0}",
                                           "(*NO_START_OPT)(a(*THEN)b|a+(*SKIP)c)?"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        compare_random(&grammar, 2000, (struct comparison){false, 8, prefixes[i]});
    static const char *const skipping[] = {"(*COMMIT)ab", "(*COMMIT)(?:ab|a1)+", "(*COMMIT)[ab]",
                                           "(*COMMIT)(a|b)", "\\b(*COMMIT)a."};
    for (size_t i = 0; i < COUNT_OF(skipping); i++)
        compare_with_pcre(skipping[i], (struct comparison){false, 8, .skips_to_start = true});
}

Test(pcre, unicode_classes_and_graphemes)
{
    const struct grammar grammar = {LIST("\\X", "\\X", "\\w", "\\W", "\\d", "\\s", "[[:alpha:]]",
                                         "[[:punct:]]", "[[:^graph:]]", "[[:print:]]", "[[:blank:]]",
                                         "[[:upper:]]", "\\p{Katakana}", "\\p{sc=Kana}", "\\p{scx:Hira}",
                                         "\\p{Xan}", "\\p{Xsp}", "\\p{Xuc}", "\\p{Bidi_Class=AN}",
                                         "\\p{ Alpha }", "\\p{Emoji}", "\\N{U+416}"),
                                    LIST("\\b", "\\B"), LIST("+", "?", "{2}"), LIST("(")};
    struct comparison how = {false, 6, "", false,
                             LIST("a", "Ж", "٣", "$", "«", " ", "\u00a0", "\u0301", "\u200d", "\u0903",
                                  "\u0600", "\r", "\n", "ー", "ユ", "\u1100", "\u1161", "\u11a8", "가", "각",
                                  "😀", "🇫🇷.")};
    compare_random(&grammar, 100, how);
    how.prefix = "(*UCP)";
    compare_random(&grammar, 300, how);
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
                                           "\\.",
                                           "(?xx)[a b]",
                                           "(?xx)[ ^ a - c ]",
                                           "(?xx)(?x)[a b]",
                                           "(?^-i)a",
                                           "(?x)a\u2028b",
                                           "[a-\\E]",
                                           "[\\E^a]",
                                           "[[:<:]]a",
                                           "b[[:>:]]",
                                           "\\N{2}",
                                           "\\N{U+61}",
                                           "[\\N{U+61}]",
                                           "[\\N]",
                                           "\\g{+1}(a)",
                                           "\\g{0}",
                                           "\\g{-0}",
                                           "(?+1)(a)",
                                           "(?-1)",
                                           "(?0",
                                           "(?R",
                                           "(a)\\g'1'",
                                           "(?P>n)(?<n>a)",
                                           "(?<é>a)\\k<é>",
                                           "(?|(?<n>a)|(?<m>b))",
                                           "(?|(?<n>a)|(?<n>b))\\k<n>",
                                           "(?(1)a|b|c)(a)",
                                           "(?(0)a)",
                                           "(?(+1)a|b)(c)",
                                           "(?(n)a)(?<n>b)",
                                           "(?(R2)a)",
                                           "(?(DEFINE)a|b)",
                                           "(?(?:a)b)",
                                           "(?(?C1)(?=a).)",
                                           "(?(*pla:a).)",
                                           "(?(VERSION>=10.4)a|b)",
                                           "(?(VERSION=9)a|b)",
                                           "(?(VERSION>9)a)",
                                           "a(?C)b",
                                           "(?C256)",
                                           "(?C{a}}b})a",
                                           "(?C'a)",
                                           "(*MARK)",
                                           "(*PRUNE:)a",
                                           "(*SKIP)+",
                                           "a(*ACCEPT)??b",
                                           "(*NOPE)",
                                           "(*nope:a)",
                                           "a(*UCP)",
                                           "(*LIMIT_MATCH=9999)(*UTF)a",
                                           "(*BSR_ANYCRLF)\\R",
                                           "(*atomic:a+)a",
                                           "(*nlb:a)b",
                                           "(a)(?<=\\1)",
                                           "(?<=(?1))(ab)",
                                           "(?<=(?R))",
                                           "\\u0041"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        compare_with_pcre(patterns[i], (struct comparison){false, 8});
}
