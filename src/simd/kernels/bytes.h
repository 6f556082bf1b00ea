/* Kernels that count, find and reverse bytes. */
#pragma once

#include "simd/kernels/vectors.h"

KERNEL static size_t find_either(const uint8_t *text, size_t from, size_t to, uint8_t one, uint8_t other)
{
    enum { STEP = 256 };
    vector first = splat(one);
    vector second = splat(other);
    /* Whole steps are tested until one has a hit, and that step is then searched 64 bytes at a time. The
     * first 64 bytes are searched alone, so that the later loads are aligned. */
    for (size_t at = from; at < to; at += 64 - (uintptr_t)(text + at) % 64) {
        for (; at > from && to - at >= STEP; at += STEP) {
            vector least = splat(1);
            UNROLLED
            for (size_t i = 0; i < STEP; i += VECTOR_BYTES) {
                vector bytes = load(text + at + i);
                least = vector_min(least, vector_min(bytes ^ first, bytes ^ second));
            }
            if (zero_bits(least))
                break;
        }
        uint64_t mask = equal_word(text + at, first) | equal_word(text + at, second);
        if (mask)
            return size_min(at + (size_t)__builtin_ctzll(mask), to);
    }
    return to;
}

KERNEL static bool has_special(const uint8_t *text, size_t size)
{
    enum { STEP = 4096 };
    vector specials = splat(1);
    /* After the first vector, the loads are aligned. */
    for (size_t at = 0; at < size && !zero_bits(specials);) {
        specials = with_specials(specials, load(text + at));
        at += VECTOR_BYTES - (uintptr_t)(text + at) % VECTOR_BYTES;
        _Pragma("GCC unroll 4") for (size_t end = size_min(at + STEP, size); at < end; at += VECTOR_BYTES)
            specials = with_specials(specials, load(text + at));
    }
    return zero_bits(specials);
}

INLINE size_t count_and_look(const uint8_t *text, size_t size, uint8_t byte, uint8_t other, bool *has_either)
{
    vector least[2] = {splat(1), splat(1)};
    vector wanted = splat(byte);
    /* The start is counted apart, to align the loads: one that crosses a cache line costs double. */
    size_t at = size_min(-(uintptr_t)text % 64, size);
    size_t count = (size_t)__builtin_popcountll(hits_before(0, equal_word(text, wanted), at).mask);
    bool starts_with_one = has_either && find_either(text, 0, at, 0, other) < at;
    /* Each byte lane counts its own matches, and the lanes are summed before they can overflow. */
    while (size - at >= 512) {
        vector counts[2] = {0};
        for (size_t end = at + size_min(size - at, (size_t)248 * VECTOR_BYTES) / 128 * 128; at < end;
             at += 128) {
            if (has_either)
                __builtin_prefetch(text + size + at / 4, 0, 2);
            UNROLLED
            for (size_t i = 0; i < 128 / VECTOR_BYTES; i++) {
                vector bytes = load(text + at + i * VECTOR_BYTES);
                counts[i % 2] -= (vector)(bytes == wanted);
                least[i % 2] = vector_min(least[i % 2], vector_min(bytes, bytes ^ splat(other)));
            }
        }
        pair_vector pairs = (pair_vector)(counts[0] + counts[1]);
        word_vector sums = (word_vector)((pairs & 255) + (pairs >> 8));
        uint64_t sum = 0;
        UNROLLED
        for (size_t i = 0; i < VECTOR_BYTES / 8; i++)
            sum += sums[i];
        count += sum * UINT64_C(0x0001000100010001) >> 48;
    }
    if (has_either)
        *has_either = starts_with_one || zero_bits(vector_min(least[0], least[1])) ||
                      find_either(text, at, size, 0, other) < size;
    for (;; at += 64) {
        uint64_t mask = equal_word(text + at, wanted);
        if (size - at < 64)
            return count + (size_t)__builtin_popcountll(hits_before(at, mask, size).mask);
        count += (size_t)__builtin_popcountll(mask);
    }
}

KERNEL static size_t count_byte(const uint8_t *text, size_t size, uint8_t byte)
{
    return count_and_look(text, size, byte, 0, NULL);
}

KERNEL __attribute__((nonnull)) static size_t count_and_find(const uint8_t *text, size_t size, uint8_t byte,
                                                             uint8_t other, bool *has_either)
{
    return count_and_look(text, size, byte, other, has_either);
}

KERNEL static struct span line_around(const uint8_t *text, struct span lines, size_t at, uint8_t terminator)
{
    /* Most lines end within this reach, and so cost no mispredicted branch. */
    enum { REACH = 128 };
    vector wanted = splat(terminator);
    const uint8_t *here = text + at;
    size_t before =
        nearer(zeroes_above(equal_word(here - 64, wanted)), zeroes_above(equal_word(here - 128, wanted)));
    size_t rest = nearer(zeroes_below(equal_word(here, wanted)), zeroes_below(equal_word(here + 64, wanted)));
    struct span line = {at - size_min(before, at - lines.start), size_min(at + rest + 1, lines.end)};
    if (before == REACH)
        line.start = line_start(text, lines.start, line.start, terminator);
    if (rest == REACH)
        line.end = line_after(text, size_min(at + REACH, lines.end), lines.end, terminator);
    return line;
}

KERNEL static bool reverse(uint8_t *reversed, const uint8_t *text, size_t size)
{
    vector specials = splat(1);
    /* The text is read forwards, as memory prefers, and the copy is written in whole aligned vectors. */
    _Pragma("GCC unroll 2") for (size_t left = (size + VECTOR_BYTES - 1) / VECTOR_BYTES * VECTOR_BYTES;
                                 left > 0; left -= VECTOR_BYTES)
    {
        vector bytes = vector_reverse(load(text + size - left));
        memcpy(reversed + left - VECTOR_BYTES, &bytes, sizeof bytes);
        specials = with_specials(specials, bytes);
    }
    return zero_bits(specials);
}
