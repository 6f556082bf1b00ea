#include "regex/regex.h"
#include "support.h"

#include <locale.h>
#include <wchar.h>
#include <wctype.h>

Test(regex, every_code_point_decodes_to_itself_from_either_end)
{
    for (uint32_t point = 0; point <= SYMBOL_LAST_CODE_POINT; point++) {
        uint8_t bytes[4];
        uint32_t forwards;
        uint32_t backwards;
        size_t length = utf8_encode(point, bytes);
        bool same = utf8_decode(bytes, length, &forwards) == length && forwards == point &&
                    utf8_decode_last(bytes + length, length, &backwards) == length && backwards == point;
        if (same == symbol_is_surrogate(point))
            cr_assert_fail("U+%X", point);
    }
}

Test(regex, malformed_bytes_are_strays_one_by_one)
{
    static const char *const malformed[] = {"\xc0\x80",         "\xe0\x9f\xbf", "\xf0\x8f\xbf\xbf",
                                            "\xf4\x90\x80\x80", "\xe2\x82",     "\xff"};
    for (size_t i = 0; i < COUNT_OF(malformed); i++) {
        cr_assert_not(utf8_is_valid(slice_of(malformed[i])));
        cr_assert_eq(symbol_count(true, slice_of(malformed[i])), strlen(malformed[i]));
    }
}

/* The C library may know an older Unicode, so only the long-settled scripts are compared. */
Test(regex, classes_and_cases_agree_with_the_c_library)
{
    static const char *const names[] = {"alpha", "digit", "alnum", "blank", "space", "upper",
                                        "lower", "cntrl", "print", "graph", "punct", "xdigit"};
    cr_assert(setlocale(LC_CTYPE, "C.UTF-8"), "it needs the locale C.UTF-8");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        range_vec ranges = {0};
        cr_assert(unicode_add_posix_class(&ranges, slice_of(names[i])));
        for (uint32_t point = 0; point < 0x2070; point = point == 0x7ff ? 0x1e00 : point + 1)
            if (ranges_contain(ranges.items, ranges.count, point) !=
                    (iswctype(point, wctype(names[i])) != 0) ||
                unicode_case_leader(CASE_BY_UPPER, point) != towupper(point))
                cr_assert_fail("U+%X in %s", point, names[i]);
        vec_free(&ranges);
    }
}

Test(regex, constructors_share_nodes_and_apply_identities)
{
    struct charset_pool charsets = {0};
    struct regex_pool pool;
    regex_pool_init(&pool, &charsets);
    regex_id a = regex_set(&pool, charset_from_symbol(&charsets, 'a'));
    regex_id twice = regex_concat(&pool, a, a);
    regex_id star = regex_star(&pool, twice);
    cr_assert_eq(regex_concat(&pool, a, a), twice);
    cr_assert_eq(regex_concat(&pool, a, REGEX_NOTHING), REGEX_NOTHING);
    cr_assert_eq(regex_concat(&pool, REGEX_EPSILON, a), a);
    cr_assert_eq(regex_union(&pool, twice, twice), twice);
    cr_assert_eq(regex_union(&pool, REGEX_EPSILON, star), star);
    cr_assert_eq(regex_star(&pool, star), star);
    cr_assert_eq(regex_star(&pool, regex_union(&pool, REGEX_EPSILON, twice)), star);
    cr_assert_eq(regex_star(&pool, REGEX_NOTHING), REGEX_EPSILON);
    regex_pool_free(&pool);
    charset_pool_free(&charsets);
}
