#include "input/cutter.h"
#include "input/mapping.h"
#include "input/recode.h"
#include "support.h"

#include <unistd.h>

/* A source that gives a few bytes at a time, and now and then pauses. */
struct trickle {
    struct source source;
    struct slice rest;
};

static ssize_t trickle_fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct trickle *trickle = (struct trickle *)source;
    if (random_below(4) == 0)
        return SOURCE_PAUSED;
    size_t size = size_min(size_min(1 + random_below(7), capacity), trickle->rest.size);
    memcpy(bytes, trickle->rest.bytes, size);
    trickle->rest = (struct slice){trickle->rest.bytes + size, trickle->rest.size - size};
    return (ssize_t)size;
}

#define BYTES(text) ((struct slice){(const uint8_t *)(text), sizeof(text) - 1})

static void expect_recoded(struct slice stored, const char *encoding, const char *wanted)
{
    for (int round = 0; round < 50; round++) {
        struct error error;
        struct trickle trickle = {{.fetch = trickle_fetch, .error = &error}, stored};
        struct source *source = !encoding    ? recode_crs(&trickle.source)
                                : !*encoding ? recode_utf16(&trickle.source, false)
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

Test(input, chunks_end_at_line_ends_and_holes_and_keep_their_offsets)
{
    for (int round = 0; round < 500; round++) {
        byte_vec stored = {0};
        byte_vec is_hole = {0};
        for (uint32_t parts = random_below(12); parts > 0; parts--) {
            size_t nuls = random_below(2) ? 0 : 12 + random_below(8);
            random_text(&stored, LIST("a", "bc", "\n"), 9);
            vec_push(&stored, random_below(2) ? 'x' : '\n');
            bytes_append_repeated(&is_hole, 0, stored.count - is_hole.count);
            bytes_append_repeated(&stored, 0, nuls);
            bytes_append_repeated(&is_hole, nuls >= SHORTEST_HOLE, nuls);
        }
        struct error error;
        struct trickle trickle = {{.fetch = trickle_fetch, .error = &error}, bytes_slice(&stored)};
        struct cutter cutter = {.source = &trickle.source,
                                .file = &(struct file_source){.live = round % 2},
                                .terminator = '\n',
                                .chunk_bytes = 1 + random_below(40),
                                .line_limit = SIZE_MAX,
                                .holes = true};
        struct chunk chunk = {0};
        size_t at = 0;
        for (ssize_t result = 1; result != SOURCE_END;) {
            if ((result = cutter_next(&cutter, &chunk)) == SOURCE_PAUSED)
                continue;
            while (at < stored.count && is_hole.items[at])
                at++;
            if (result == SOURCE_END)
                break;
            cr_assert(chunk.offset == at && chunk.size > 0 && at + chunk.size <= stored.count, "round %d",
                      round);
            cr_assert(memcmp(chunk.text, stored.items + at, chunk.size) == 0 &&
                      !memchr(is_hole.items + at, 1, chunk.size));
            at += chunk.size;
            cr_assert(chunk.text[chunk.size - 1] == '\n' || at == stored.count || is_hole.items[at]);
        }
        cr_assert_eq(at, stored.count);
        chunk_free(&chunk);
        source_close(&trickle.source);
        vec_free(&stored);
        vec_free(&is_hole);
    }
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
        cr_expect_eq(mappings[i].damaged, i == 0);
        mapping_close(&mappings[i]);
    }
    vec_free(&text);
}
