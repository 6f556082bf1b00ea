/* The vector kernels. Each is written once, in kernels_body.h, and built for every instruction set;
 * scalar.c has a plain twin of each. They may read TEXT_PADDING bytes around the text they are given. */
#pragma once

#include "base/bytes.h"
#include "base/byteset.h"
#include "base/error.h"

/* Bit i of `mask` is a hit at offset `at` + i. */
struct hits {
    size_t at;
    uint64_t mask;
};

/* Hits are listed for a block that stays in the nearest cache while they are checked. */
enum { HIT_BLOCK_BYTES = 8 << 10, MOST_LISTED_HITS = HIT_BLOCK_BYTES / 64 + 1 };

/* A set of bytes, in the form that is quickest to test. */
struct byte_class {
    enum { CLASS_ONE, CLASS_RANGE, CLASS_ASCII, CLASS_ANY } form;
    uint8_t first, span, fold; /* the byte, or the range that byte | fold is in */
    uint8_t low_half[16];      /* by low nibble: a bit for each high nibble under 8 */
    uint8_t high_half[16];     /* the same, for the high nibbles from 8 */
    struct byteset members;
};

struct byte_class byte_class_of(const struct byteset *members);

enum { PROBE_COUNT = 3, LONGEST_PROBE_OFFSET = 63 };

/* A hit is an offset where, for each probe, the byte `offset` further on, or `fold`, is `value`.
 * The first probe has the least offset. */
struct probes {
    uint8_t offset[PROBE_COUNT], fold[PROBE_COUNT], value[PROBE_COUNT];
};

enum { FINGERPRINT_BUCKETS = 8, NARROW_FINGERPRINT = 3, WIDE_FINGERPRINT = 4 };

/* A hit is an offset where the next `width` bytes agree on a bucket, by both their nibbles. */
struct fingerprints {
    uint8_t low[WIDE_FINGERPRINT][16], high[WIDE_FINGERPRINT][16];
    size_t width;
};

static inline unsigned fingerprint_buckets(const struct fingerprints *prints, const uint8_t *text)
{
    unsigned buckets = 0xff;
    for (size_t i = 0; i < prints->width; i++)
        buckets &= prints->low[i][text[i] & 15] & prints->high[i][text[i] >> 4];
    return buckets;
}

/* A bit stream is `words` words, a multiple of STREAM_WORD_GROUP, with a zero word before them and
 * room for a group after. */
enum { STREAM_WORD_GROUP = 8 };

enum { LANE_COUNT = 8, LANE_STEP = 16, SHUFFLE_STATES = 16 };

/* Left alone, GCC gathers each lane's steps together, and so undoes the interleaving. */
#define KEEP_IN_ORDER(constraint, value) __asm__ volatile("" : constraint(value))

/* Independent runs of one DFA, whose loads overlap. */
struct lanes {
    const uint8_t *at[LANE_COUNT];
    uint32_t state[LANE_COUNT];
    uint32_t reached[LANE_COUNT]; /* after the step that stopped them */
};

struct shuffle_dfa {
    _Alignas(16) uint8_t next[256][SHUFFLE_STATES];
};

/* The shapes of JSON lines are a tree of steps. Each is some fixed text, and then a value; the next follows
 * it in the array. */
enum shape_value {
    SHAPE_NO_VALUE,
    SHAPE_STRING, /* up to a quote that has no backslash, with no control byte */
    SHAPE_BARE,   /* one or more bytes, up to one that shape_ends_bare_value */
    SHAPE_REST,   /* the last step: the rest of the line, from the fixed text's last byte */
};

enum { SHAPE_NO_SLOT = 64 };

struct shape_step {
    uint8_t text[64];
    uint64_t mask; /* a bit for each byte of that */
    uint8_t size, value, slot;
    uint8_t note;       /* in a last step: whatever else is known of such lines */
    uint16_t otherwise; /* the step to try if the text differs, or no bare value follows; 0 for none */
    uint64_t found;     /* in a last step: the slots that have been filled… */
    uint64_t absent;    /* …and, if the shape is the whole line, those for which it has no value */
};

struct shaped_line {
    struct slice *values; /* by slot */
    uint64_t escaped;     /* the slots whose strings have a backslash */
    const uint8_t *after; /* just past the line's terminator */
};

static inline bool shape_ends_bare_value(uint8_t byte)
{
    return !(byte - (unsigned)'-' <= '9' - '-') &&
           (byte <= '"' || byte == ',' || (byte | 0x20) == '{' || (byte | 0x20) == '}');
}

/* The index's hashes of short pieces of text, whatever the case of their ASCII letters. They are part of its
 * stored format. A piece of four bytes counts if it has no digit. One of six counts if it has no digit, or
 * has only what ids and addresses do: letters, digits, `.`, `_` and `-`. Others would be too many. */
enum { GRAM_SLOTS = 1 << 16, SHORT_GRAM = 4, LONG_GRAM = 6 };
#define GRAM_DIGITS 0x80808080U
#define GRAM_SEPARATORS 0x40404040U
#define SHORT_GRAM_MULTIPLIER 0x9e3779b1U
#define LONG_GRAM_MULTIPLIER 0x85ebca6bU

/* What is hashed for a byte. It has a bit of GRAM_DIGITS or GRAM_SEPARATORS if the byte is one. */
static inline uint8_t gram_code(uint8_t byte)
{
    return (byte | 0x20U) - 'a' < 26                   ? byte & 0x1f
           : byte - (unsigned)'0' < 10                 ? 0x80 | (byte & 0x0f)
           : byte == '.' || byte == '_' || byte == '-' ? 0x20 | (byte & 0x1f)
                                                       : 0x40 | (byte & 0x3f);
}

/* The slot of the piece of that size, or 0 if it does not count. */
static inline uint32_t gram_slot(const uint8_t *text, size_t size)
{
    uint32_t first = 0;
    uint32_t last = 0;
    for (size_t i = SHORT_GRAM; i-- > 0;) {
        first = first << 8 | gram_code(text[i]);
        last = size == LONG_GRAM ? last << 8 | gram_code(text[i + LONG_GRAM - SHORT_GRAM]) : 0;
    }
    bool counts =
        !((first | last) & GRAM_DIGITS) || (size == LONG_GRAM && !((first | last) & GRAM_SEPARATORS));
    return counts ? (first * SHORT_GRAM_MULTIPLIER + last * LONG_GRAM_MULTIPLIER) >> 16 : 0;
}

struct simd {
    const char *name;
    unsigned slowness; /* how many times longer than AVX2 a scan takes */

    size_t (*count_byte)(const uint8_t *text, size_t size, uint8_t byte);

    /* The same, and in the same pass whether there is a NUL or the byte `other`, while the text after it is
     * fetched. */
    size_t (*survey)(const uint8_t *text, size_t size, uint8_t byte, uint8_t other, bool *has_either);

    /* The first offset in [from, to) with one of the two bytes, or `to`. */
    size_t (*find_either)(const uint8_t *text, size_t from, size_t to, uint8_t one, uint8_t other);

    /* True if the text has a special byte, and perhaps if the padding after it has. */
    bool (*has_special)(const uint8_t *text, size_t size);

    bool (*is_utf8)(const uint8_t *text, size_t size);

    /* The first hits in [from, to); the mask is 0 if there are none. */
    struct hits (*find_class)(const struct byte_class *class, const uint8_t *text, size_t from, size_t to);

    /* Each lists in order the hits in a block of at most HIT_BLOCK_BYTES that is not empty, and returns
     * how many masks that took. Some of them may be 0. In passing it sets `near_special` if the block has a
     * special byte, and may if the padding around it has. */
    size_t (*list_probes)(const struct probes *probes, const uint8_t *text, struct span block,
                          struct hits *hits, bool *near_special);
    size_t (*list_fingerprints)(const struct fingerprints *prints, const uint8_t *text, struct span block,
                                struct hits *hits, bool *near_special);

    /* The line of `lines` that holds `at`, with its terminator. */
    struct span (*line_around)(const uint8_t *text, struct span lines, size_t at, uint8_t terminator);

    /* One bit for each of 64 * `words` bytes. As much at `ahead` is fetched into the cache meanwhile. */
    void (*classify)(const struct byte_class *class, const uint8_t *text, size_t words, uint64_t *stream,
                     const uint8_t *ahead);

    /* One bit for each of 64 * `words` bytes: whether it and the byte `distance` further on, which is at most
     * 64, differ in just the bits of `difference`. */
    void (*compare_apart)(const uint8_t *text, size_t distance, uint8_t difference, size_t words,
                          uint64_t *stream);

    /* Writes the `size` bytes last first, and may write up to 64 bytes on either side. True if they have a
     * special byte, and perhaps if the padding has. */
    bool (*reverse)(uint8_t *reversed, const uint8_t *text, size_t size);

    /* out = (moved << shift & mask) | kept, where `kept` may be NULL, `shift` is under 64, and `out` is
     * not `moved`. True if a bit of `out` is set. */
    bool (*shift_streams)(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                          const uint64_t *kept, size_t words);

    /* out = `markers`, each also carried up through the ones of `mask` ^ `flip` that lie just above it. */
    void (*spread_markers)(uint64_t *out, const uint64_t *markers, const uint64_t *mask, uint64_t flip,
                           size_t words);

    size_t (*count_bits)(const uint64_t *stream, size_t words);

    /* Writes the set bits' places, in room for 64 * `words`, and returns how many there are. */
    size_t (*list_bits)(const uint64_t *stream, size_t words, uint16_t *places);

    /* Moves the lanes up to `steps` times by LANE_STEP bytes. True if it stopped short of a step after
     * which some lane's state is at most `stop`. */
    bool (*run_shuffle)(const struct shuffle_dfa *dfa, struct lanes *lanes, size_t steps, uint32_t stop);

    /* Follows the steps from the first through the line at the start of `lines`, which end in the terminator,
     * a control byte. Returns the last step, or NULL if the line leaves the tree. */
    const struct shape_step *(*follow_shape)(const struct shape_step *steps, struct slice lines,
                                             uint8_t terminator, struct shaped_line *line);

    /* Sets to 1 the slots, of GRAM_SLOTS, of the pieces that start in 64 * `words` bytes. */
    void (*mark_grams)(const uint8_t *text, size_t words, uint8_t *slots);
};

/* The rest of an initializer, from functions of the same names. */
#define SIMD_KERNELS                                                                                         \
    count_byte, survey, find_either, has_special, is_utf8, find_class, list_probes, list_fingerprints,       \
        line_around, classify, compare_apart, reverse, shift_streams, spread_markers, count_bits, list_bits, \
        run_shuffle, follow_shape, mark_grams

extern const struct simd simd_scalar, simd_avx2, simd_avx512, simd_neon;

/* The kernels of that name, or with NULL the best that this processor runs. NULL if it cannot. */
const struct simd *simd_select(const char *name, struct error *error);
