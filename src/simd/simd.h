/* The vector kernels. Each is written once, in kernels/, and built for every instruction set; scalar.c has a
 * plain twin of each. They may read TEXT_PADDING bytes around the text that they are given. */
#pragma once

#include "base/bytes.h"
#include "base/byteset.h"
#include "base/error.h"
#include "simd/grams.h"
#include "simd/shapes.h"

/* Up to 64 positions that a kernel has found: bit i of `mask` stands for the offset `at` + i. */
struct hits {
    size_t at;
    uint64_t mask;
};

/* Hits are listed for one block at a time, which is small enough to stay in the L1 cache while they are
 * checked. */
enum { HIT_BLOCK_BYTES = 8 << 10, MOST_LISTED_HITS = HIT_BLOCK_BYTES / 64 + 1 };

/* A set of bytes, in the form that is quickest to test. */
struct byte_class {
    enum { CLASS_ONE, CLASS_RANGE, CLASS_ASCII, CLASS_ANY } form;
    uint8_t first, span, fold; /* the byte, or the range that byte | fold is in */
    uint8_t low_half[16];  /* for each low nibble, a bit for each high nibble under 8 that makes a member */
    uint8_t high_half[16]; /* the same, for the high nibbles from 8 */
    struct byteset members;
};

struct byte_class byte_class_of(const struct byteset *members);

enum { PROBE_COUNT = 3, LONGEST_PROBE_OFFSET = 63 };

/* Three bytes to compare. A position is a hit if, for each probe, (text[position + offset] | fold) == value.
 * The first probe has the least offset. */
struct probes {
    uint8_t offset[PROBE_COUNT], fold[PROBE_COUNT], value[PROBE_COUNT];
};

enum { FINGERPRINT_BUCKETS = 8, NARROW_FINGERPRINT = 3, WIDE_FINGERPRINT = 4 };

/* The tables of Hyperscan's Teddy. Strings are shared among eight buckets, and each table gives the buckets
 * that allow a nibble at one offset. A position is a hit if some bucket allows both nibbles of each of the
 * next `width` bytes. */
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

/* A compiler barrier. Without it, GCC groups each lane's steps together, which undoes the interleaving. */
#define KEEP_IN_ORDER(constraint, value) __asm__ volatile("" : constraint(value))

/* Independent runs of one DFA over different stretches of text. Interleaving them hides the latency of each
 * load. */
struct lanes {
    const uint8_t *at[LANE_COUNT];
    uint32_t state[LANE_COUNT];
    uint32_t reached[LANE_COUNT]; /* the states after the step that stopped the lanes */
};

struct shuffle_dfa {
    _Alignas(16) uint8_t next[256][SHUFFLE_STATES];
};

struct simd {
    const char *name;
    unsigned slowness; /* how many times longer than AVX2 a scan takes */

    size_t (*count_byte)(const uint8_t *text, size_t size, uint8_t byte);

    /* count_byte, which in the same pass finds whether the text has a NUL or the byte `other`, and prefetches
     * the text after it. */
    size_t (*count_and_find)(const uint8_t *text, size_t size, uint8_t byte, uint8_t other, bool *has_either);

    /* The first offset in [from, to) with one of the two bytes, or `to`. */
    size_t (*find_either)(const uint8_t *text, size_t from, size_t to, uint8_t one, uint8_t other);

    /* True if the text has a special byte (see bytes.h). It may also be true for one in the padding after the
     * text. */
    bool (*has_special)(const uint8_t *text, size_t size);

    bool (*is_utf8)(const uint8_t *text, size_t size);

    /* The first hits in [from, to); the mask is 0 if there are none. */
    struct hits (*find_class)(const struct byte_class *class, const uint8_t *text, size_t from, size_t to);

    /* These two list the hits in a block, in order, and return how many entries they wrote; some masks may be
     * 0. The block must not be empty, or larger than HIT_BLOCK_BYTES. They also set `near_special` if the
     * block has a special byte, and may do so for one in the padding around it. */
    size_t (*list_probes)(const struct probes *probes, const uint8_t *text, struct span block,
                          struct hits *hits, bool *near_special);
    size_t (*list_fingerprints)(const struct fingerprints *prints, const uint8_t *text, struct span block,
                                struct hits *hits, bool *near_special);

    /* The line of `lines` that holds `at`, with its terminator. */
    struct span (*line_around)(const uint8_t *text, struct span lines, size_t at, uint8_t terminator);

    /* Writes one bit for each of 64 * `words` bytes: whether it is in the class. Meanwhile it prefetches as
     * many bytes from `ahead`. */
    void (*classify)(const struct byte_class *class, const uint8_t *text, size_t words, uint64_t *stream,
                     const uint8_t *ahead);

    /* Writes one bit for each of 64 * `words` bytes: whether it and the byte `distance` further on differ in
     * exactly the bits of `difference`. `distance` is at most 64. */
    void (*compare_apart)(const uint8_t *text, size_t distance, uint8_t difference, size_t words,
                          uint64_t *stream);

    /* Copies `size` bytes in reverse order, and may write up to 64 bytes on either side. Returns what
     * has_special would. */
    bool (*reverse)(uint8_t *reversed, const uint8_t *text, size_t size);

    /* out = (moved << shift & mask) | kept, where `kept` may be NULL, `shift` is under 64, and `out` is
     * not `moved`. True if a bit of `out` is set. */
    bool (*shift_streams)(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                          const uint64_t *kept, size_t words);

    /* out = `markers`, with each marker also spread through the run of ones in `mask` ^ `flip` that starts
     * just above it. */
    void (*spread_markers)(uint64_t *out, const uint64_t *markers, const uint64_t *mask, uint64_t flip,
                           size_t words);

    size_t (*count_bits)(const uint64_t *stream, size_t words);

    /* Writes the positions of the set bits, and returns how many there are. `places` needs room for 64 *
     * `words`. */
    size_t (*list_bits)(const uint64_t *stream, size_t words, uint16_t *places);

    /* Moves every lane forward by LANE_STEP bytes, up to `steps` times. It stops before a step that would
     * leave some lane in a state of at most `stop`, and then returns true. */
    bool (*run_shuffle)(const struct shuffle_dfa *dfa, struct lanes *lanes, size_t steps, uint32_t stop);

    /* Matches the first line of `lines` against a tree of shapes, and fills in `line`. `lines` must end in
     * the terminator, which must be a control byte. Returns the last step, or NULL if the line has no known
     * shape. */
    const struct shape_step *(*follow_shape)(const struct shape_step *steps, struct slice lines,
                                             uint8_t terminator, struct shaped_line *line);

    /* Sets to 1 the slot of each n-gram that starts in 64 * `words` bytes. There are GRAM_SLOTS slots. */
    void (*mark_grams)(const uint8_t *text, size_t words, uint8_t *slots);
};

/* The kernels of a `struct simd`'s initializer, from functions of the same names. */
#define SIMD_KERNELS                                                                                     \
    count_byte, count_and_find, find_either, has_special, is_utf8, find_class, list_probes,              \
        list_fingerprints, line_around, classify, compare_apart, reverse, shift_streams, spread_markers, \
        count_bits, list_bits, run_shuffle, follow_shape, mark_grams

extern const struct simd simd_scalar, simd_avx2, simd_avx512, simd_neon;

/* The kernels with that name, or with NULL the best that this processor has. NULL if the processor cannot run
 * those named. */
const struct simd *simd_select(const char *name, struct error *error);
