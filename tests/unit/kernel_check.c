#include "kernel_check.h"

#include <stdio.h>

enum { TEXT_BYTES = 20000, WORDS = 24 };

static uint8_t memory[TEXT_BYTES + 2 * TEXT_PADDING];
static uint64_t seed = 1;

static uint64_t random_word(void)
{
    seed ^= seed << 13;
    seed ^= seed >> 7;
    return seed ^= seed << 17;
}

static size_t first_hit(struct hits hits, size_t to)
{
    return hits.mask ? hits.at + (size_t)__builtin_ctzll(hits.mask) : to;
}

struct finders {
    struct byte_class class;
    struct probes probes;
    struct fingerprints prints;
};

static bool finds_the_same_class(const struct simd *simd, const struct byte_class *class, const uint8_t *text,
                                 size_t size)
{
    struct hits hits = {0};
    for (size_t from = 0; from < size; from++, hits.mask &= hits.mask - 1) {
        if (!hits.mask)
            hits = simd->find_class(class, text, from, size);
        from = first_hit(simd_scalar.find_class(class, text, from, size), size);
        if (first_hit(hits, size) != from)
            return false;
    }
    return !hits.mask;
}

static size_t list_places(const struct simd *simd, const struct finders *finders, bool probes,
                          const uint8_t *text, struct span block, size_t *places)
{
    struct hits hits[MOST_LISTED_HITS];
    size_t masks = probes ? simd->list_probes(&finders->probes, text, block, hits, &(bool){false})
                          : simd->list_fingerprints(&finders->prints, text, block, hits, &(bool){false});
    size_t count = 0;
    for (size_t i = 0; i < masks; i++)
        for (; hits[i].mask; hits[i].mask &= hits[i].mask - 1)
            places[count++] = first_hit(hits[i], 0);
    return count;
}

static bool lists_the_same(const struct simd *simd, const struct finders *finders, bool probes,
                           const uint8_t *text, struct span block)
{
    static size_t places[2][64 * MOST_LISTED_HITS];
    size_t count = list_places(&simd_scalar, finders, probes, text, block, places[0]);
    return list_places(simd, finders, probes, text, block, places[1]) == count &&
           memcmp(places[0], places[1], count * sizeof places[0][0]) == 0;
}

static bool bounds_the_same_lines(const struct simd *simd, const uint8_t *text, size_t size)
{
    for (size_t i = 0; i < 8; i++) {
        size_t at = i ? random_word() % (size + 1) : size;
        struct span lines = {random_word() % (at + 1), size};
        uint8_t terminator = text[random_word() % TEXT_PADDING] ^ (i == 1);
        struct span line = simd->line_around(text, lines, at, terminator);
        struct span right = simd_scalar.line_around(text, lines, at, terminator);
        if (line.start != right.start || line.end != right.end)
            return false;
    }
    return true;
}

static struct finders random_finders(const uint8_t *text, size_t round)
{
    struct byteset members = {0};
    unsigned first = text[0];
    if (round % 5 < 3)
        byteset_add_range(&members, round % 35 ? first : 0,
                          round % 5    ? (unsigned)size_min(first + random_word() % 40, 255)
                          : round % 35 ? first
                                       : 255);
    if (round % 5 == 2 && round % 2) {
        members = (struct byteset){0};
        byteset_add_range(&members, 'a', 'f');
        byteset_add_range(&members, 'A', 'F');
    }
    for (size_t i = 0; round % 5 >= 3 && i < (round % 5 == 3 ? 2 : 4); i++)
        members.words[i] = random_word();
    struct finders finders = {.class = byte_class_of(&members),
                              .prints.width = NARROW_FINGERPRINT + round % 2};
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        size_t least = i ? finders.probes.offset[0] : 0;
        finders.probes.offset[i] = (uint8_t)(least + random_word() % (LONGEST_PROBE_OFFSET + 1 - least));
        finders.probes.fold[i] = round % 2 ? (uint8_t)random_word() : 0;
        finders.probes.value[i] = text[finders.probes.offset[i] + round % 70] | finders.probes.fold[i];
    }
    for (size_t i = 0; i < (size_t)16 * WIDE_FINGERPRINT; i++) {
        finders.prints.low[i / 16][i % 16] = (uint8_t)random_word();
        finders.prints.high[i / 16][i % 16] = (uint8_t)random_word();
    }
    return finders;
}

/* Valid text of every length, with at most one byte changed to one at an edge of some range. */
static bool utf8_agrees(const struct simd *simd, size_t round)
{
    static const char *const characters[] = {"a",      "\u00e9",     "\u0800",    "\ud7ff",
                                             "\uffff", "\U00010000", "\U0010ffff"};
    static const uint8_t edges[] = {0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0,
                                    0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xf5, 0xff};
    for (size_t trial = 0; trial < 40; trial++) {
        uint8_t text[256];
        size_t size = 0;
        while (size < round % 200)
            for (const char *byte = characters[random_word() % COUNT_OF(characters)]; *byte; byte++)
                text[size++] = (uint8_t)*byte;
        if (size && trial > 1)
            text[random_word() % size] = edges[random_word() % COUNT_OF(edges)];
        size -= size && trial == 1;
        if (simd->is_utf8(text, size) != simd_scalar.is_utf8(text, size) ||
            (trial == 0 && !simd->is_utf8(text, size)))
            return false;
    }
    return true;
}

/* With one special byte at either edge of the block or inside it, and with none. */
static bool notices_specials(const struct simd *simd, const struct finders *finders, size_t size,
                             size_t round)
{
    static uint8_t clean[2 * TEXT_PADDING + 1024];
    uint8_t *text = clean + TEXT_PADDING + round % 64;
    uint8_t reversed[1024];
    struct hits hits[MOST_LISTED_HITS];
    const size_t places[] = {0, size - 1, random_word() % size, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        bool has_one = places[i] < size;
        bool seen[4];
        for (size_t at = 0; at < sizeof clean; at++)
            clean[at] = byte_is_special((uint8_t)(at + round)) ? 'a' : (uint8_t)(at + round);
        if (has_one)
            text[places[i]] = (const uint8_t[]){ESCAPE_BYTE, 0, 0xef}[(round + i) % 3];
        simd->list_probes(&finders->probes, text, (struct span){0, size}, hits, &seen[0]);
        simd->list_fingerprints(&finders->prints, text, (struct span){0, size}, hits, &seen[1]);
        seen[2] = simd->reverse(reversed + 64, text, size);
        seen[3] = simd->has_special(text, size);
        if (memchr(seen, !has_one, sizeof seen))
            return false;
    }
    return true;
}

static const char *check_bytes(const struct simd *simd, const uint8_t *text, size_t size, size_t round)
{
    struct finders finders = random_finders(text, round);
    if (!finds_the_same_class(simd, &finders.class, text, size))
        return "find_class";
    size_t from = round % 3 ? 0 : round % 100;
    struct span block = {from, from + (size < 2 ? HIT_BLOCK_BYTES : size - 1)};
    if (!lists_the_same(simd, &finders, true, text, block))
        return "list_probes";
    if (!lists_the_same(simd, &finders, false, text, block))
        return "list_fingerprints";
    if (!bounds_the_same_lines(simd, text, 3 * size))
        return "line_around";
    size_t long_size = size * 60;
    if (simd->count_byte(text, size, text[1]) != simd_scalar.count_byte(text, size, text[1]) ||
        simd->count_byte(text, long_size, text[1]) != simd_scalar.count_byte(text, long_size, text[1]))
        return "count_byte";
    bool has_either[2];
    uint8_t other = (uint8_t)(round * 7);
    if (simd->count_and_find(text, 5 * size, 'b', other, &has_either[0]) !=
            simd_scalar.count_and_find(text, 5 * size, 'b', other, &has_either[1]) ||
        has_either[0] != has_either[1])
        return "count_and_find";
    if (simd->find_either(text, size / 8, 5 * size, other, (uint8_t)~other) !=
        simd_scalar.find_either(text, size / 8, 5 * size, other, (uint8_t)~other))
        return "find_either";
    if (!notices_specials(simd, &finders, size + 1, round))
        return "has_special";
    if (!utf8_agrees(simd, round))
        return "is_utf8";
    uint64_t streams[2][WORDS];
    uint8_t reversed[2][1024];
    for (size_t i = 0; i < 2; i++) {
        (i ? simd : &simd_scalar)->classify(&finders.class, text, size / 64, streams[i], text);
        (i ? simd : &simd_scalar)->reverse(reversed[i] + 64, text, size);
    }
    if (memcmp(streams[0], streams[1], size / 64 * sizeof(uint64_t)) != 0)
        return "classify";
    for (size_t i = 0; i < 2; i++)
        (i ? simd : &simd_scalar)
            ->compare_apart(text, 1 + round % 64, (uint8_t)(round % 3), size / 64, streams[i]);
    if (memcmp(streams[0], streams[1], size / 64 * sizeof(uint64_t)) != 0)
        return "compare_apart";
    return memcmp(reversed[0] + 64, reversed[1] + 64, size) != 0 ? "reverse" : NULL;
}

static const char *check_streams(const struct simd *simd, size_t round)
{
    uint64_t in[3][WORDS + 1] = {0};
    uint64_t out[2][WORDS];
    for (size_t i = 1; i <= WORDS; i++) {
        in[0][i] = round % 7 && random_word() % 3 == 0 ? UINT64_C(1) << random_word() % 64 : 0;
        in[1][i] = random_word() % 3 ? -(round & 1) : random_word() | in[2][i - 1];
        in[2][i] = random_word();
    }
    const uint64_t *kept = round % 3 ? NULL : in[2] + 1;
    if (simd->shift_streams(out[0], in[0] + 1, round % 64, in[1] + 1, kept, WORDS) !=
            simd_scalar.shift_streams(out[1], in[0] + 1, round % 64, in[1] + 1, kept, WORDS) ||
        memcmp(out[0], out[1], sizeof out[0]) != 0)
        return "shift_streams";
    simd->spread_markers(out[0], in[0] + 1, in[1] + 1, -(round >> 1 & 1), WORDS);
    simd_scalar.spread_markers(out[1], in[0] + 1, in[1] + 1, -(round >> 1 & 1), WORDS);
    if (memcmp(out[0], out[1], sizeof out[0]) != 0)
        return "spread_markers";
    uint16_t places[2][64 * WORDS];
    size_t count = simd_scalar.list_bits(out[1], WORDS, places[1]);
    if (simd->list_bits(out[1], WORDS, places[0]) != count ||
        memcmp(places[0], places[1], count * sizeof places[0][0]) != 0)
        return "list_bits";
    return simd->count_bits(in[2], round % WORDS) != simd_scalar.count_bits(in[2], round % WORDS)
               ? "count_bits"
               : NULL;
}

static bool shuffles_the_same(const struct simd *simd, const uint8_t *text)
{
    static struct shuffle_dfa dfa;
    for (size_t i = 0; i < sizeof dfa.next; i++)
        dfa.next[i / SHUFFLE_STATES][i % SHUFFLE_STATES] = (uint8_t)(random_word() % SHUFFLE_STATES);
    struct lanes lanes[2] = {0};
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        lanes[0].at[lane] = lanes[1].at[lane] = text + 37 * lane;
    return simd->run_shuffle(&dfa, &lanes[0], 3, 0) == simd_scalar.run_shuffle(&dfa, &lanes[1], 3, 0) &&
           memcmp(lanes[0].at, lanes[1].at, sizeof lanes[0].at) == 0 &&
           memcmp(lanes[0].state, lanes[1].state, sizeof lanes[0].state) == 0 &&
           memcmp(lanes[0].reached, lanes[1].reached, sizeof lanes[0].reached) == 0;
}

/* Of the shapes {"a":STRING,"b":BARE} and {"a":BARE}, with values of about this size. */
static bool shapes_agree(const struct simd *simd, size_t size)
{
    static const struct shape_step steps[] = {{"{\"a\":", 0x1f, 5, SHAPE_BARE, 0, .otherwise = 2},
                                              {"}", 1, 1, SHAPE_REST, .found = 1},
                                              {"{\"a\":\"", 0x3f, 6, SHAPE_STRING, .slot = 0},
                                              {"\",\"b\":", 0x3f, 6, SHAPE_BARE, .slot = 1},
                                              {"}", 1, 1, SHAPE_REST, .found = 3}};
    uint8_t *text = memory + TEXT_PADDING;
    for (size_t round = 0; round < 60; round++) {
        size_t length =
            (size_t)sprintf((char *)text, round % 3 ? "{\"a\":\"%0*d\",\"b\":12}%*s\n" : "{\"a\":%0*d}%*s\n",
                            (int)size, 0, (int)round * 3, "");
        text[random_word() % (length - 1)] = round % 2 ? '\\' : round % 4 ? (uint8_t)random_word() : '0';
        struct slice values[2][SHAPE_NO_SLOT + 1] = {0};
        struct shaped_line lines[] = {{.values = values[0]}, {.values = values[1]}};
        const struct shape_step *last =
            simd->follow_shape(steps, (struct slice){text, length}, '\n', &lines[0]);
        if (last != simd_scalar.follow_shape(steps, (struct slice){text, length}, '\n', &lines[1]) ||
            (last && (lines[0].after != lines[1].after || lines[0].escaped != lines[1].escaped ||
                      memcmp(values[0], values[1], 2 * sizeof values[0][0]) != 0)))
            return false;
    }
    return true;
}

static bool grams_agree(const struct simd *simd, size_t words)
{
    static uint8_t text[64 * 40 + TEXT_PADDING], slots[2][GRAM_SLOTS];
    static const char usual[] = "aZ09._- ";
    for (size_t i = 0; i < sizeof text; i++)
        text[i] =
            random_word() % 4 ? (uint8_t)usual[random_word() % (sizeof usual - 1)] : (uint8_t)random_word();
    memset(slots, 0, sizeof slots);
    simd->mark_grams(text + words, words, slots[0]);
    simd_scalar.mark_grams(text + words, words, slots[1]);
    return memcmp(slots[0], slots[1], GRAM_SLOTS) == 0;
}

const char *kernel_check(const struct simd *simd)
{
    const char *differs = NULL;
    for (size_t size = 0; size < 260 && !differs; size++) {
        uint64_t variety = size % 9 == 0 ? 1 : size % 2 ? 3 : 256;
        for (size_t i = 0; i < sizeof memory; i++)
            memory[i] = (uint8_t)('a' + random_word() % variety);
        for (size_t alignment = 0; alignment < 64 && !differs; alignment++)
            if (!(differs = check_bytes(simd, memory + TEXT_PADDING + alignment, size, size + alignment)))
                differs = check_streams(simd, size + 3 * alignment);
        if (!differs && !shuffles_the_same(simd, memory + TEXT_PADDING))
            differs = "run_shuffle";
        if (!differs && !shapes_agree(simd, size))
            differs = "follow_shape";
        if (!differs && size < 40 && !grams_agree(simd, size))
            differs = "mark_grams";
    }
    return differs;
}
