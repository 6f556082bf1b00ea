/* Kernels on bit streams, which have one bit for each byte of text. */
#pragma once

#include "simd/kernels/vectors.h"

INLINE bool shift_words(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                        const uint64_t *kept, size_t words)
{
    word_vector any = {0};
    word_vector up = any + shift;
    word_vector down = 64 - up;
    _Pragma("GCC unroll 2") for (size_t i = 0; i < words; i += VECTOR_BYTES / 8)
    {
        word_vector bits = (word_vector)load(moved + i);
        if (shift)
            bits = bits << up | (word_vector)load(moved + i - 1) >> down;
        bits &= (word_vector)load(mask + i);
        if (kept)
            bits |= (word_vector)load(kept + i);
        any |= bits;
        memcpy(out + i, &bits, sizeof bits);
    }
    return nonzero_bits((vector)any) != 0;
}

KERNEL static bool shift_streams(uint64_t *out, const uint64_t *moved, unsigned shift, const uint64_t *mask,
                                 const uint64_t *kept, size_t words)
{
    /* The three calls differ only in what is constant, so that each gets a loop of its own. */
    if (!shift)
        return shift_words(out, moved, 0, mask, kept, words);
    if (!kept)
        return shift_words(out, moved, shift, mask, NULL, words);
    return shift_words(out, moved, shift, mask, kept, words);
}

/* Adding a marker to a run of ones carries it to the run's end, and clears each bit on the way. So the
 * cleared bits are those that the marker spreads to. This is Parabix's MatchStar. */
INLINE word_vector spread_within_words(word_vector markers, word_vector ones)
{
    word_vector entered = markers << 1 & ones;
    return markers | entered | (~(entered + ones) & ones);
}

KERNEL static void spread_markers(uint64_t *out, const uint64_t *markers, const uint64_t *mask, uint64_t flip,
                                  size_t words)
{
    /* Each word takes in the carry that the word before it produces by itself. That is exact unless a carry
     * passes right through a word, which the scalar loop below then mends. */
    word_vector passed = {0};
    for (size_t i = 0; i < words; i += VECTOR_BYTES / 8) {
        word_vector ones = (word_vector)load(mask + i) ^ flip;
        word_vector own = spread_within_words((word_vector)load(markers + i), ones);
        word_vector carry =
            spread_within_words((word_vector)load(markers + i - 1), (word_vector)load(mask + i - 1) ^ flip) >>
            63;
        word_vector carried = ~(ones + carry) & ones & ~own;
        passed |= carried;
        own |= carried;
        memcpy(out + i, &own, sizeof own);
    }
    if (!nonzero_bits((vector)(passed >> 63)))
        return;
    for (size_t i = 1, last = out[0]; i < words; i++) {
        uint64_t ones = mask[i] ^ flip;
        out[i] = last = out[i] | (~(ones + 1) & ones & (uint64_t)((int64_t)last >> 63));
    }
}

KERNEL static size_t count_bits(const uint64_t *stream, size_t words)
{
    size_t count = 0;
    _Pragma("GCC unroll 4") for (size_t i = 0; i < words; i++) count +=
        (size_t)__builtin_popcountll(stream[i]);
    return count;
}

/* Writes the positions of a word's set bits. It writes `batch` at a time, even past the last, since a branch
 * on their count would be mispredicted. */
INLINE void list_word(uint64_t bits, size_t first, size_t batch, uint16_t *places)
{
#ifdef vector_places
    (void)batch;
    vector packed = vector_places(bits);
    pair_vector widened = (pair_vector)vector_widen(packed, 0) + (uint16_t)first;
    memcpy(places, &widened, sizeof widened);
    if (__builtin_popcountll(bits) > 32) {
        widened = (pair_vector)vector_widen(packed, 1) + (uint16_t)first;
        memcpy(places + 32, &widened, sizeof widened);
    }
#else
    do {
        UNROLLED
        for (size_t i = 0; i < batch; i++, bits &= bits - 1) {
            *places++ = (uint16_t)(first + (size_t)__builtin_ctzll(bits | UINT64_C(1) << 63));
            KEEP_IN_ORDER("+r", places);
        }
    } while (bits);
#endif
}

INLINE size_t list_words(const uint64_t *stream, size_t words, size_t batch, uint16_t *places)
{
    size_t count = 0;
    for (size_t word = 0; word < words; word++) {
        uint64_t bits = stream[word];
        list_word(bits, 64 * word, batch, places + count);
        count += (size_t)__builtin_popcountll(bits);
    }
    return count;
}

/* The batch is chosen so that most words need only one. */
KERNEL static size_t list_bits(const uint64_t *stream, size_t words, uint16_t *places)
{
    size_t count = VECTOR_BYTES < 64 ? count_bits(stream, words) : 0;
    return count > 5 * words       ? list_words(stream, words, 16, places)
           : 2 * count > 3 * words ? list_words(stream, words, 8, places)
                                   : list_words(stream, words, 4, places);
}
