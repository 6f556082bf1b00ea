/* The kernel that hashes n-grams for the index. */
#pragma once

#include "simd/kernels/vectors.h"

typedef uint32_t quad_vector __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector gram_codes(vector bytes)
{
    vector letters = (vector)((vector)((bytes | 0x20) - 'a') < 26);
    vector digits = (vector)((vector)(bytes - '0') < 10);
    vector joiners = (vector)(bytes == '.') | (vector)(bytes == '_') | (vector)(bytes == '-');
    vector others = ~(letters | digits | joiners);
    return (bytes & ((letters & 0x1f) | (digits & 0x0f) | (joiners & 0x1f) | (others & 0x3f))) |
           (digits & 0x80) | (joiners & 0x20) | (others & 0x40);
}

/* Each 32-bit lane computes the two slots of one position. The lanes of a load are four bytes apart, so four
 * loads cover every position, out of order. Each slot is a byte and not a bit, so the stores do not wait for
 * each other. */
KERNEL static void mark_grams(const uint8_t *text, size_t words, uint8_t *slots)
{
    enum { STEP_BYTES = 1024 };
    _Alignas(64) uint8_t codes[STEP_BYTES + VECTOR_BYTES];
    _Alignas(64) uint32_t pairs[STEP_BYTES];
    for (size_t done = 0, size; done < 64 * words; done += size) {
        size = size_min(64 * words - done, STEP_BYTES);
        for (size_t i = 0; i <= size; i += VECTOR_BYTES) {
            vector coded = gram_codes(load(text + done + i));
            memcpy(codes + i, &coded, sizeof coded);
        }
        for (size_t i = 0; i < size; i += VECTOR_BYTES) {
            UNROLLED
            for (size_t phase = 0; phase < 4; phase++) {
                quad_vector first = (quad_vector)load(codes + i + phase);
                quad_vector last = (quad_vector)load(codes + i + phase + LONG_GRAM - SHORT_GRAM);
                quad_vector hash = first * SHORT_GRAM_MULTIPLIER;
                quad_vector long_counts = (quad_vector)(((first | last) & GRAM_DIGITS) == 0) |
                                          (quad_vector)(((first | last) & GRAM_SEPARATORS) == 0);
                quad_vector pair = (hash >> 16 & (quad_vector)((first & GRAM_DIGITS) == 0)) |
                                   ((hash + last * LONG_GRAM_MULTIPLIER) & long_counts & 0xffff0000U);
                memcpy(pairs + i + phase * (VECTOR_BYTES / 4), &pair, sizeof pair);
            }
        }
        _Pragma("GCC unroll 8") for (size_t i = 0; i < size; i++)
        {
            uint32_t pair = pairs[i];
            slots[pair & 0xffff] = slots[pair >> 16] = 1;
        }
    }
}
