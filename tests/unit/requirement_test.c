/* What a pattern requires must hold of every line that it matches, and an index's signatures must keep such a
 * line. */
#include "index/signature_group.h"
#include "queries.h"

#include <ctype.h>
#include <unistd.h>

static bool has_string(struct slice line, struct slice wanted)
{
    for (size_t at = 0; at + wanted.size <= line.size; at++) {
        size_t same = 0;
        while (same < wanted.size && (line.bytes[at + same] == wanted.bytes[same] ||
                                      tolower(line.bytes[at + same]) == wanted.bytes[same]))
            same++;
        if (same == wanted.size)
            return true;
    }
    return false;
}

static bool meets(struct slice line, const struct requirement *requirement)
{
    if (requirement->kind == REQUIRE_STRING)
        return has_string(line, requirement->text);
    if (requirement->kind == REQUIRE_RARE_LETTER)
        return has_string(line, slice_of("ſ")) || has_string(line, slice_of("\u212a"));
    for (size_t i = 0; i < requirement->count; i++)
        if (meets(line, requirement->operands[i]) == (requirement->kind == REQUIRE_ANY))
            return requirement->kind == REQUIRE_ANY;
    return requirement->kind == REQUIRE_ALL;
}

static void expect_required(const char *pattern, bool caseless, const char *wanted)
{
    struct match_options options = native_options();
    struct arena arena = {0};
    byte_vec words = {0};
    options.parse.caseless = caseless;
    struct matcher *matcher = compile_patterns(pattern, &options);
    const struct requirement *requirement = matcher_requirement(matcher, &arena);
    if (requirement)
        requirement_print(&words, requirement);
    cr_expect_str_eq(bytes_string(&words), wanted);
    vec_free(&words);
    arena_free(&arena);
    matcher_free(matcher);
}

Test(requirement, it_has_the_strings_of_a_pattern)
{
    expect_required("timed? out.*[12]+ms", false,
                    "(\"time out\" or \"timed out\") and (\"1\" or \"2\") and (\"1ms\" or \"2ms\")");
    expect_required("Disk", true, "\"disk\" or İ, ı, ſ or \u212a");
    expect_required("ERROR|x.*y", false, "\"ERROR\" or (\"x\" and \"y\")");
    expect_required("abc|", false, "");
}

enum { LINE_COUNT = 70 };

/* Each line is a block. */
static uint64_t write_lines(struct sector_file *file, byte_vec lines[LINE_COUNT])
{
    static struct signature signatures[LINE_COUNT], read_back[LINE_COUNT];
    static struct signature_maker maker;
    for (size_t i = 0; i < LINE_COUNT; i++) {
        random_text(
            &lines[i],
            LIST("abab", "ab", "ABAB", "a", "B", "s", "ſ", "K", "\u212a", "é", "É", "1212", "1", " ", "\\u"),
            12);
        vec_push(&lines[i], '\n');
        struct chunk chunk = chunk_of(bytes_slice(&lines[i]), 0);
        memset((uint8_t *)chunk.text + chunk.size, 0, TEXT_PADDING);
        signature_make(&signatures[i], &maker, native_options().simd, (struct slice){chunk.text, chunk.size});
        chunk_free(&chunk);
    }
    uint64_t start = signature_group_write(file, signatures, LINE_COUNT);
    cr_assert(sector_file_finish(file, slice_of("")) &&
              signature_group_read(file, start, read_back, LINE_COUNT));
    cr_assert(memcmp(signatures, read_back, sizeof signatures) == 0);
    return start;
}

Test(requirement, every_line_that_matches_meets_it_and_passes_the_signatures)
{
    const struct grammar grammar = {LIST("abab", "ab", "ABAB", "a", "B", "s", "k", "é", "1212", "[12]",
                                         "[aB]", "[^a]", ".", " ", "\\\\u"),
                                    LIST("^", "$", "\\b"), LIST("*", "+", "?", "{2}", "{2,3}", "{9,}"),
                                    LIST("(", "(", "(")};
    static const enum dialect dialects[] = {DIALECT_NATIVE, DIALECT_EXTENDED, DIALECT_BASIC,
                                            DIALECT_PERL,   DIALECT_PERL,     DIALECT_FIXED};
    static const char *const endings[] = {"",        "",         "\nabab1", "(?=.*abab)",
                                          "(?<!ab)", "(?<=bab)", "(ab)\\1", "(?>ab)(*SKIP)ab"};
    byte_vec lines[LINE_COUNT] = {0};
    byte_vec pattern = {0};
    struct sector_file file = sector_file_begin(temporary_file(slice_of("")));
    uint64_t start = write_lines(&file, lines);
    size_t matched = 0;
    size_t ruled_out = 0;
    for (size_t round = 0; round < 1500 * test_scale(); round++) {
        struct match_options options = native_options();
        struct arena arena = {0};
        struct block_set kept = {{UINT64_MAX, UINT64_MAX >> (128 - LINE_COUNT)}};
        options.parse.dialect = RANDOM_PICK(dialects);
        options.parse.caseless = random_below(3) == 0;
        options.charmap.utf8 = random_below(5) > 0;
        options.technique = random_below(4) ? NULL : "set-strides";
        pattern.count = 0;
        random_pattern(&pattern, &grammar, 3);
        bytes_append_string(
            &pattern, endings[random_below(options.parse.dialect == DIALECT_PERL ? COUNT_OF(endings) : 3)]);
        struct matcher *matcher = compile_patterns(bytes_string(&pattern), &options);
        const struct requirement *requirement = matcher ? matcher_requirement(matcher, &arena) : NULL;
        struct match_scratch *scratch =
            requirement ? match_scratch_new(matcher, (struct line_ending){'\n'}) : NULL;
        cr_assert(!requirement || signature_group_narrow(&file, start, LINE_COUNT, requirement, &kept));
        for (size_t i = 0; requirement && i < LINE_COUNT; i++) {
            struct matches found = find_matches(scratch, bytes_slice(&lines[i]), MATCH_COUNT);
            bool is_kept = kept.words[i / 64] >> i % 64 & 1;
            if (found.line_count && !(is_kept && meets(bytes_slice(&lines[i]), requirement)))
                cr_assert_fail("/%s/ in dialect %d on %s", bytes_string(&pattern), options.parse.dialect,
                               bytes_string(&lines[i]));
            matched += found.line_count;
            ruled_out += !is_kept;
            matches_free(&found);
        }
        match_scratch_free(scratch);
        matcher_free(matcher);
        arena_free(&arena);
    }
    cr_expect(matched > 3000 && ruled_out > 3000, "%zu, %zu", matched, ruled_out);
    for (size_t i = 0; i < LINE_COUNT; i++)
        vec_free(&lines[i]);
    vec_free(&pattern);
    close(file.descriptor);
}
