#include "regex/print.h"
#include "support.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"
#include "syntax/trim.h"

/* The core of a pattern, or its error and where that is. */
static void expect_parse(enum dialect dialect, bool trimmed, const char *pattern, const char *wanted)
{
    struct syntax syntax = {.charmap.utf8 = true};
    struct syntax_error error;
    byte_vec out = {0};
    const struct ast *tree =
        parse_pattern(&syntax, &(struct parse_options){dialect}, slice_of(pattern), &error);
    if (tree) {
        struct regex_pool pool;
        regex_pool_init(&pool, &syntax.charsets);
        tree = ast_cover(&syntax, tree);
        regex_print(&out, &pool, desugar(&pool, trimmed ? ast_trim(&syntax, tree) : tree),
                    (struct notation){.core_only = true}, 999);
        regex_pool_free(&pool);
    } else {
        bytes_printf(&out, "%zd: %s", error.offset, error.error.message);
    }
    cr_expect_str_eq(bytes_string(&out), wanted, "/%s/ gave %s", pattern, bytes_string(&out));
    vec_free(&out);
    syntax_free(&syntax);
}

Test(syntax, sugar_becomes_the_three_operations)
{
    static const char *const cases[][2] = {
        {"a+", "aa*"},
        {"ab?", "a(b|())"},
        {"a<2,3>", "aa(a|())"},
        {"a<2,>", "aaa*"},
        {"a<,1>", "a|()"},
        {"a<3>", "a[<]3>"},
        {"^<1,2>", "^[<]1,2>"},
        {"a{2}", "aa"},
        {"a{", "a\\{"},
        {"[a-c]", "a|b|c"},
        {"[\\d.]", "\\.|0|1|2|3|4|5|6|7|8|9"},
        {"(?i)a", "A|a"},
        {"\\x41\\x{416}\\t", "AЖ\\t"},
        {"(?<n>a)(?:b)", "ab"},
        {"[^\\s\\S]", "[^\\s\\S]"},
        {"[^a]", "[^a]"},
        {"\\b\\B\\<\\>$", "\\b\\B\\<\\>$"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_parse(DIALECT_NATIVE, false, cases[i][0], cases[i][1]);
    expect_parse(DIALECT_BASIC, false, "*a\\+^\\(b\\|$\\)", "\\*aa*\\^(b|$)");
    expect_parse(DIALECT_EXTENDED, false, "a<1,2>[\\d]\\x4", "a[<]1,2>(\\\\|d)x4");
    expect_parse(DIALECT_FIXED, false, "a.*", "a\\.\\*");
    expect_parse(DIALECT_TEXTBOOK, false, "(a + λ) ∘ b^2 c^+ | ∅", "(a|())bbcc*");
}

Test(syntax, trimming_keeps_only_what_decides_a_line)
{
    expect_parse(DIALECT_NATIVE, true, "a*b+cd{2,}e?", "bcdd");
    expect_parse(DIALECT_NATIVE, true, "(x|y*)z", "z");
    expect_parse(DIALECT_NATIVE, true, "^a*b*$", "^a*b*$");
    expect_parse(DIALECT_PERL, true, "(?<=ab)c+?(?=d+e*)", "abcc*d");
}

Test(syntax, an_error_has_its_place)
{
    expect_parse(DIALECT_NATIVE, false, "ab[z-a]", "3: Invalid range end");
    expect_parse(DIALECT_NATIVE, false, "a(b", "1: Unmatched ( or \\(");
    expect_parse(DIALECT_NATIVE, false, "a(?=b)", "1: look-around and atomic groups need -P");
    expect_parse(DIALECT_NATIVE, false, "(a(?1))", "2: recursion and subroutine calls need -P");
    expect_parse(DIALECT_NATIVE, false, "a<1,32768>", "1: repeat count too big: the limit is 32767");
    expect_parse(DIALECT_NATIVE, false, "\\p{Klingon}", "0: unknown property after \\P or \\p");
    expect_parse(DIALECT_NATIVE, false, "a\\xg", "1: digits missing or not closed in \\x{} or \\o{}");
    expect_parse(DIALECT_TEXTBOOK, false, "a +", "3: an operand is missing; the empty string is written ε");
    expect_parse(DIALECT_TEXTBOOK, false, "a^x", "2: ^ takes +, * or a count up to 32767");
    expect_parse(DIALECT_TEXTBOOK, false, "(a", "0: Unmatched (");
    expect_parse(DIALECT_TEXTBOOK, false, "a)", "1: Unmatched )");
}

Test(syntax, perl_syntax_names_what_it_lacks)
{
    static const char *const cases[][2] = {
        {"(*napla:a)", "non-atomic assertions"},
        {"(?<*a)", "non-atomic assertions"},
        {"(*sr:a)", "script runs"},
        {"(*CRLF)a", "newline conventions other than (*LF)"},
        {"(*NOTEMPTY)a", "(*NOTEMPTY) and (*NOTEMPTY_ATSTART)"},
        {"\\N{DIGIT ONE}", "\\N{name}, a character by its name"},
        {"\\C", "\\C, a single byte of a UTF-8 character"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error wanted;
        error_format(&wanted, "0: not supported: %s", cases[i][1]);
        expect_parse(DIALECT_PERL, false, cases[i][0], wanted.message);
    }
}
