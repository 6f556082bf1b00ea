/* Lists that mix every kind of rule, on inputs long enough for plans to be made and changed, against PCRE2.
 */
#include "pcre_oracle.h"

static const char *const techniques[] = {
    NULL,       "probes", "fingerprints", "bitstreams",  "wide-bitstreams",
    "anchored", "lanes",  "set-runs",     "set-strides", "lines"};

static const char *const words[] = {"the", "disk",  "error", "full", "user", "root", "42", "7", "0x1f",
                                    "ms",  "retry", "=",     "\"",   ",",    "(",    ")",  "aa"};
static const char *const wide_words[] = {"файл", "диск", "é", "€", "the", "42", "ſ"};

/* In each template, @ stands for a word. */
static const char *const regular[] = {"@ \\d+",    "^@ .*@$",     "(@|@) [a-z]+ @", "\\b[a-z]{4}\\d",
                                      "@.{0,30}@", "\"[^\"]*@\"", "(\\w+)=(\\d*)",  "[a-z]+@ é"};
static const char *const lazy[] = {"@.*?@", "\"(.+?)\"@"};
static const char *const referring[] = {"(\\w+) \\1\\b", "@ (\\d+) .* \\1 @", "([\"=]).{1,9}\\1 ?@",
                                        "(\\w)\\1{3}", "^(\\S+) .*@ \\1$"};
static const char *const perl_only[] = {"(?<=@ )\\d+",
                                        "^(?=.*@)(?!.*@)\\w+ @",
                                        "\\w+(?= @,)",
                                        "@=\\K\\S+",
                                        "(?<![a-z])@(?! |\\d)",
                                        "^(?:(?!@).)*@$",
                                        "\\((?:[^()]++|(?R))*\\)@",
                                        "(\\()?@ @(?(1)\\))=",
                                        "(?>\\w+ ?)@,",
                                        "@ (?=(\\d+))",
                                        "(*UCP)\\b\\w{4} @"};

static void append_rule(byte_vec *out, const char *template)
{
    for (; *template; template ++) {
        if (*template == '@')
            bytes_append_string(out, words[random_below(11)]);
        else
            vec_push(out, (uint8_t) * template);
    }
}

enum list_kind { LIST_LONGEST, LIST_LAZY, LIST_PERL };

static void random_list(byte_vec *list, enum list_kind kind)
{
    /* Strides need every string to be long. */
    bool long_strings = random_below(2);
    list->count = 0;
    append_rule(list, kind == LIST_LAZY ? RANDOM_PICK(lazy) : "@ @ @");
    for (uint32_t count = random_below(4) ? 40 : 3; count > 0; count--) {
        uint32_t draw = random_below(count > 3 ? 20 : 4);
        size_t start = list->count;
        vec_push(list, '\n');
        append_rule(list, draw == 0                        ? RANDOM_PICK(regular)
                          : draw == 1                      ? RANDOM_PICK(referring)
                          : draw <= 3 && kind == LIST_PERL ? RANDOM_PICK(perl_only)
                          : draw == 2 && kind == LIST_LAZY ? RANDOM_PICK(lazy)
                          : long_strings                   ? "@ @ @ @ @ @"
                                                           : "@ @ @");
        /* The groups of a rule that comes twice get no slots, which the oracle does not know. */
        if (memmem(list->items, start, list->items + start + 1, list->count - start - 1))
            list->count = start;
    }
}

/* The text changes character as it goes: filler with no match, short lines, other scripts, and long lines. */
static void random_log(byte_vec *text, size_t size, bool crlf)
{
    text->count = 0;
    uint32_t first_stretch = random_below(4);
    while (text->count < size) {
        uint32_t stretch = (first_stretch + (uint32_t)(5 * text->count / size)) % 4;
        size_t end = text->count +
                     (stretch == 3 && random_below(4) == 0 ? 9000 + random_below(9000) : random_below(60));
        while (text->count < end) {
            bool is_filler = (stretch == 0 || stretch == 3) && random_below(30);
            bytes_append_string(text, is_filler ? (text->count % 2 ? "kq; " : "zvw- ")
                                      : stretch == 2 && random_below(3) == 0 ? RANDOM_PICK(wide_words)
                                                                             : RANDOM_PICK(words));
            bytes_append_string(text, random_below(4) && !is_filler ? " " : "");
        }
        bytes_append_string(text, crlf ? "\r\n" : "\n");
    }
}

static void expect_of_list(const char *patterns, const struct match_options *options, struct slice text,
                           struct line_ending ending, const struct matches *wanted)
{
    struct matcher *matcher = compile_patterns(patterns, options);
    cr_assert_not_null(matcher, "%s", patterns);
    struct match_scratch *scratch = match_scratch_new(matcher, ending);
    struct matches found = find_matches(scratch, text, options->detail);
    if (found.gave_up || found.line_count != wanted->line_count ||
        (options->detail >= MATCH_LINES && !same_spans(&found.lines, &wanted->lines)) ||
        (options->detail >= MATCH_SPANS && !same_spans(&found.spans, &wanted->spans)))
        cr_assert_fail("%s\nby %s, dialect %d, detail %d: %zu lines for %zu, %zu spans for %zu", patterns,
                       options->technique, options->parse.dialect, options->detail, found.line_count,
                       wanted->line_count, found.spans.count, wanted->spans.count);
    matches_free(&found);
    match_scratch_free(scratch);
    matcher_free(matcher);
}

/* PCRE2 has no longest match for back-references, so those come from the plainest engine, on PCRE2's lines.
 */
static void take_longest_spans(const char *patterns, struct match_options options, struct slice text,
                               struct line_ending ending, struct matches *wanted)
{
    options.engine = "nfa";
    options.technique = "lines";
    struct matcher *matcher = compile_patterns(patterns, &options);
    struct match_scratch *scratch = match_scratch_new(matcher, ending);
    struct matches plain = find_matches(scratch, text, options.detail);
    vec_free(&wanted->spans);
    vec_free(&plain.lines);
    wanted->spans = plain.spans;
    match_scratch_free(scratch);
    matcher_free(matcher);
}

static void compare_list(const char *patterns, enum list_kind kind, struct slice text,
                         struct line_ending ending)
{
    struct match_options options = native_options();
    options.parse.dialect = kind == LIST_PERL ? DIALECT_PERL : DIALECT_NATIVE;
    options.detail = random_below(2) ? MATCH_SPANS : MATCH_GROUPS;
    struct pcre_list list;
    struct matches wanted = {0};
    cr_assert(
        pcre_list_compile(&list, patterns, '\n', PCRE2_UTF | (kind == LIST_PERL ? 0 : PCRE2_UCP), false));
    cr_assert(
        pcre_list_find(&list, text, ending, kind == LIST_LONGEST ? MATCH_LINES : options.detail, &wanted));
    if (kind == LIST_LONGEST)
        take_longest_spans(patterns, options, text, ending, &wanted);
    enum match_detail fullest = options.detail;
    for (size_t i = 0; i < 2 * COUNT_OF(techniques); i++) {
        options.technique = techniques[i / 2];
        options.detail = i % 2 ? fullest : (enum match_detail)random_below(MATCH_SPANS);
        expect_of_list(patterns, &options, text, ending, &wanted);
    }
    matches_free(&wanted);
    pcre_list_free(&list);
}

Test(list, every_kind_of_rule_by_every_technique)
{
    byte_vec patterns = {0};
    byte_vec text = {0};
    for (size_t round = 0; round < 12 * test_scale(); round++) {
        struct line_ending ending = {'\n', round % 4 == 3};
        enum list_kind kind = round % 2 ? LIST_PERL : round % 4 ? LIST_LAZY : LIST_LONGEST;
        random_list(&patterns, kind);
        random_log(&text, 300000, ending.crlf);
        compare_list(bytes_string(&patterns), kind, bytes_slice(&text), ending);
    }
    vec_free(&patterns);
    vec_free(&text);
}

Test(list, enough_irregular_rules_for_gates_within_gates)
{
    byte_vec patterns = {0};
    byte_vec text = {0};
    for (size_t round = 0; round < test_scale(); round++) {
        patterns.count = 0;
        /* A comment makes each rule differ from the others. */
        for (size_t i = 0; i < 160; i++) {
            bytes_append_string(&patterns, i ? "\n" : "");
            append_rule(&patterns, i % 2    ? "@ @ (\\w+) \\1"
                                   : i % 40 ? "(?<=@ @ )\\w(?!\\d)"
                                            : RANDOM_PICK(regular));
            bytes_printf(&patterns, "(?#%zu)", i);
        }
        random_log(&text, 60000, false);
        compare_list(bytes_string(&patterns), LIST_PERL, bytes_slice(&text),
                     (struct line_ending){'\n', false});
    }
    vec_free(&patterns);
    vec_free(&text);
}

Test(list, each_kind_of_rule_alone_by_every_technique)
{
    const struct {
        const char *const *templates;
        size_t count;
        enum list_kind kind;
    } families[] = {{regular, COUNT_OF(regular), LIST_LONGEST},
                    {lazy, COUNT_OF(lazy), LIST_LAZY},
                    {referring, COUNT_OF(referring), LIST_PERL},
                    {perl_only, COUNT_OF(perl_only), LIST_PERL}};
    byte_vec pattern = {0};
    byte_vec text = {0};
    for (size_t round = 0; round < test_scale() * COUNT_OF(families); round++) {
        struct line_ending ending = {'\n', random_below(2)};
        size_t family = round % COUNT_OF(families);
        random_log(&text, 150000, ending.crlf);
        for (size_t i = 0; i < families[family].count; i++) {
            pattern.count = 0;
            append_rule(&pattern, families[family].templates[i]);
            compare_list(bytes_string(&pattern), families[family].kind, bytes_slice(&text), ending);
        }
    }
    vec_free(&pattern);
    vec_free(&text);
}
