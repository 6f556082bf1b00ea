/* What all the kernels share. Like them, it is only included through kernels_body.h. */
#pragma once

#define INLINE KERNEL __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 16")

typedef uint64_t word_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t pair_vector __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector load(const void *bytes)
{
    vector loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

INLINE vector splat(uint8_t byte)
{
    return (vector){0} + byte;
}

/* Each byte's high nibble, in its low half, for vector_lookup. The other half holds junk. */
INLINE vector high_nibbles(vector bytes)
{
    return (vector)((pair_vector)bytes >> 4);
}

INLINE uint64_t zero_bits(vector bytes)
{
    return vector_equal_bits(bytes, splat(0));
}

INLINE uint64_t nonzero_bits(vector bytes)
{
    return zero_bits(bytes) ^ UINT64_MAX >> (64 - VECTOR_BYTES);
}

/* Accumulates a vector that has a zero byte once a special byte has been seen. The special bytes differ in
 * their low nibbles, so one table lookup gives the only one that each byte could be. */
INLINE vector with_specials(vector so_far, vector bytes)
{
    static const uint8_t by_low_nibble[16] = {[ESCAPE_BYTE % 16] = ESCAPE_BYTE, [15] = 0xef};
    return vector_min(so_far, bytes ^ vector_lookup(vector_table(by_low_nibble), bytes));
}

/* Stores one vector's bits in a stream's word. `at` is the vector's offset among the word's 64 bytes. */
INLINE void store_bits(uint64_t *word, size_t at, uint64_t bits)
{
    memcpy((uint8_t *)word + at / 8, &bits, VECTOR_BYTES / 8);
}

INLINE struct hits hits_before(size_t at, uint64_t mask, size_t to)
{
    return (struct hits){at, to - at < 64 ? mask & ((UINT64_C(1) << (to - at)) - 1) : mask};
}

INLINE uint64_t equal_word(const uint8_t *text, vector wanted)
{
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < 64; i += VECTOR_BYTES)
        mask |= vector_equal_bits(load(text + i), wanted) << i;
    return mask;
}

/* Joins the distances found in two words of 64 bytes, with no branch: `first` if that is under 64, else 64 +
 * `second`. */
INLINE size_t nearer(size_t first, size_t second)
{
    return first + (second & -(first / 64));
}

INLINE size_t zeroes_above(uint64_t mask)
{
    return mask ? (size_t)__builtin_clzll(mask) : 64;
}

INLINE size_t zeroes_below(uint64_t mask)
{
    return mask ? (size_t)__builtin_ctzll(mask) : 64;
}
