#include "input/decode/recode.h"
#include "input/mapping.h"
#include "support.h"

#include <unistd.h>

#define BYTES(text) ((struct slice){(const uint8_t *)(text), sizeof(text) - 1})

static void expect_recoded(struct slice stored, const char *encoding, const char *wanted)
{
    for (int round = 0; round < 50; round++) {
        struct error error;
        struct trickle trickle = trickle_of(stored, &error);
        struct source *source = !encoding    ? recode_crs(&trickle.source)
                                : !*encoding ? recode_utf16(&trickle.source, false, true)
                                             : recode_iconv(&trickle.source, encoding);
        byte_vec text = {0};
        while (!source_read_all(source, &text))
            cr_assert_eq(source->state, SOURCE_PAUSED);
        cr_assert_str_eq(bytes_string(&text), wanted);
        vec_free(&text);
        source_close(source);
    }
}

Test(input, decoders_do_not_mind_where_a_read_ends)
{
    expect_recoded(BYTES("a\0\x16\x04\x3d\xd8\x00\xde\n\0"), "", "aЖ😀\n");
    expect_recoded(BYTES("\x3d\xd8"
                         "a\0\x00\xde"
                         "b"),
                   "", "\uFFFDa\uFFFD\uFFFD");
    expect_recoded(BYTES("caf\xe9\x81\x80"), "cp1252", "café\uFFFD€");
    expect_recoded(BYTES("\x93\xfa\x96\x7b\x93"), "shift_jis", "日本\uFFFD");
    expect_recoded(BYTES("\x00\xde"
                         "a\0"),
                   "UTF-16LE", "\uFFFDa");
    expect_recoded(BYTES("a\xe0"), "cp1255", "aא");
    expect_recoded(BYTES("a\rb\r\nc\n\r\r"), NULL, "a\nb\nc\n\n\n");
}

Test(input, of_several_mappings_only_the_one_that_is_cut_short_is_damaged)
{
    enum { FILES = 3, SIZE = 1 << 18 };
    struct mapping mappings[FILES];
    int descriptors[FILES];
    byte_vec text = {0};
    bytes_append_repeated(&text, 'x', SIZE);
    for (size_t i = 0; i < FILES; i++) {
        descriptors[i] = temporary_file(bytes_slice(&text));
        cr_assert(mapping_open(&mappings[i], descriptors[i], SIZE));
    }
    mapping_close(&mappings[2]);
    cr_assert_eq(ftruncate(descriptors[0], 0), 0);
    for (size_t i = 0; i < 2; i++) {
        cr_expect_eq(*(const volatile uint8_t *)&mappings[i].bytes[SIZE - 1], i ? 'x' : 0);
        cr_expect_eq(mappings[i].intact == SIZE, i == 1);
        mapping_close(&mappings[i]);
    }
    vec_free(&text);
}
