/* Kernels that find where literal strings may be: probes and fingerprints. */
#pragma once

#include "simd/kernels/vectors.h"

/* The next block is fetched while this one's candidates are checked. */
enum { PREFETCH_DISTANCE = HIT_BLOCK_BYTES };

/* One bit for each position of a block. The bits are set by a loop over whole cache lines, with no branch on
 * what it finds, and listed afterwards. */
struct marks {
    const uint8_t *text;
    size_t early; /* this many bits at the start are for positions before the block */
    size_t words;
    _Alignas(64) uint64_t bits[MOST_LISTED_HITS + STREAM_WORD_GROUP];
};

/* Prepares to scan the block, where the first byte to test is `offset` after each position. */
INLINE void begin_marks(struct marks *marks, const uint8_t *text, struct span block, size_t offset)
{
    marks->early = (uintptr_t)(text + block.start + offset) % 64;
    marks->text = text + block.start + offset - marks->early;
    marks->words = (marks->early + block.end - block.start + 63) / 64;
}

INLINE size_t list_marks(struct marks *marks, uint64_t flip, struct span block, struct hits *hits)
{
    size_t origin = block.start - marks->early;
    size_t count = 0;
    for (size_t i = 0; i < STREAM_WORD_GROUP; i++)
        marks->bits[marks->words + i] = flip;
    for (size_t first = 0; first < marks->words; first += 64) {
        uint64_t marked = 0;
        for (size_t i = 0; i < size_min(64, marks->words - first); i += VECTOR_BYTES / 8)
            marked |= vector_nonzero_words((word_vector)load(marks->bits + first + i) ^ flip) << i;
        for (; marked; marked &= marked - 1) {
            size_t word = first + (size_t)__builtin_ctzll(marked);
            hits[count++] = (struct hits){origin + 64 * word, marks->bits[word] ^ flip};
        }
    }
    if (count)
        hits[count - 1] = hits_before(hits[count - 1].at, hits[count - 1].mask, block.end);
    if (count && hits->at == origin)
        *hits = (struct hits){block.start, hits->mask >> marks->early};
    return count;
}

INLINE size_t scan_probes(struct probes probes, bool folds, const uint8_t *text, struct span block,
                          struct hits *hits, bool *near_special)
{
    struct marks marks;
    begin_marks(&marks, text, block, probes.offset[0]);
    const uint8_t *line = marks.text;
    vector specials = splat(1);
    _Pragma("GCC unroll 4") for (uint64_t *word = marks.bits, *end = word + marks.words; word < end;
                                 word++, line += 64)
    {
        __builtin_prefetch(line + PREFETCH_DISTANCE);
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
            vector differences = splat(0);
            specials = with_specials(specials, load(line + i));
            UNROLLED
            for (size_t p = 0; p < PROBE_COUNT; p++) {
                vector bytes = p ? vector_beyond(line + i, (uint8_t)(probes.offset[p] - probes.offset[0]))
                                 : load(line + i);
                differences |= (folds ? bytes | splat(probes.fold[p]) : bytes) ^ splat(probes.value[p]);
            }
            store_bits(word, i, zero_bits(differences));
        }
    }
    /* The loop began at the first probe's offset, so it may have skipped up to 64 bytes of the block. */
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES)
        specials = with_specials(specials, load(text + block.start + i));
    *near_special = zero_bits(specials);
    return list_marks(&marks, 0, block, hits);
}

KERNEL static size_t list_probes(const struct probes *probes, const uint8_t *text, struct span block,
                                 struct hits *hits, bool *near_special)
{
    return probes->fold[0] | probes->fold[1] | probes->fold[2]
               ? scan_probes(*probes, true, text, block, hits, near_special)
               : scan_probes(*probes, false, text, block, hits, near_special);
}

INLINE size_t scan_fingerprints(const struct fingerprints *prints, size_t width, const uint8_t *text,
                                struct span block, struct hits *hits, bool *near_special)
{
    vector low[WIDE_FINGERPRINT];
    vector high[WIDE_FINGERPRINT];
    UNROLLED
    for (size_t p = 0; p < width; p++) {
        low[p] = vector_table(prints->low[p]);
        high[p] = vector_table(prints->high[p]);
    }
    struct marks marks;
    begin_marks(&marks, text, block, 0);
    const uint8_t *line = marks.text;
    vector specials = splat(1);
    _Pragma("GCC unroll 2") for (uint64_t *word = marks.bits, *end = word + marks.words; word < end;
                                 word++, line += 64)
    {
        __builtin_prefetch(line + PREFETCH_DISTANCE);
        UNROLLED
        for (size_t i = 0; i < 64; i += VECTOR_BYTES) {
            vector buckets = splat(0xff);
            specials = with_specials(specials, load(line + i));
            UNROLLED
            for (size_t p = 0; p < width; p++) {
                vector bytes = p ? vector_beyond(line + i, (uint8_t)p) : load(line + i);
                buckets &= vector_lookup(low[p], bytes) & vector_lookup(high[p], high_nibbles(bytes));
            }
            store_bits(word, i, zero_bits(buckets));
        }
    }
    *near_special = zero_bits(specials);
    return list_marks(&marks, UINT64_MAX, block, hits);
}

KERNEL static size_t list_fingerprints(const struct fingerprints *prints, const uint8_t *text,
                                       struct span block, struct hits *hits, bool *near_special)
{
    return prints->width == NARROW_FINGERPRINT
               ? scan_fingerprints(prints, NARROW_FINGERPRINT, text, block, hits, near_special)
               : scan_fingerprints(prints, WIDE_FINGERPRINT, text, block, hits, near_special);
}
