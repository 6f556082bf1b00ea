/* The kernel that validates UTF-8. */
#pragma once

#include "simd/kernels/vectors.h"

/* A vector that is nonzero at each byte of `text` that cannot follow the three before it in UTF-8. Each way
 * in which a pair of bytes can be wrong has a bit. Three tables give the bits that the first byte's two
 * nibbles and the second's high nibble allow, and a pair is wrong if a bit is in all three. This is the
 * lookup method of Keiser and Lemire, "Validating UTF-8 in less than one instruction per byte". */
INLINE vector utf8_faults(const uint8_t *text)
{
    enum {
        CUT = 1,        /* a lead, and then no continuation */
        LOOSE = 2,      /* ASCII, and then a continuation */
        LONG_2 = 4,     /* C0 or C1 */
        LONG_3 = 8,     /* E0, 80-9F */
        SURROGATE = 16, /* ED, A0-BF */
        LONG_4 = 32,    /* F0, 80-8F; and F5-FF with the same */
        PAST = 64,      /* F4-FF, 90-BF */
        LATER = 128,    /* two continuations, which is valid just after the lead of a longer character */
        ANY = CUT | LOOSE | LATER,
        HIGH = ANY | LONG_4 | PAST,
        SECOND = LOOSE | LATER | LONG_2,
    };
    static const uint8_t first_high[16] = {LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LOOSE,
                                           LATER,
                                           LATER,
                                           LATER,
                                           LATER,
                                           CUT | LONG_2,
                                           CUT,
                                           CUT | LONG_3 | SURROGATE,
                                           CUT | LONG_4 | PAST};
    static const uint8_t first_low[16] = {ANY | LONG_2 | LONG_3 | LONG_4,
                                          ANY | LONG_2,
                                          ANY,
                                          ANY,
                                          ANY | PAST,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH,
                                          HIGH | SURROGATE,
                                          HIGH,
                                          HIGH};
    static const uint8_t second_high[16] = {CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT,
                                            SECOND | LONG_3 | LONG_4,
                                            SECOND | LONG_3 | PAST,
                                            SECOND | SURROGATE | PAST,
                                            SECOND | SURROGATE | PAST,
                                            CUT,
                                            CUT,
                                            CUT,
                                            CUT};
    vector first = load(text - 1);
    vector pairs = vector_lookup(vector_table(first_high), high_nibbles(first)) &
                   vector_lookup(vector_table(first_low), first) &
                   vector_lookup(vector_table(second_high), high_nibbles(load(text)));
    vector is_later = (vector)(((load(text - 2) & splat(0xe0)) == splat(0xe0)) |
                               ((load(text - 3) & splat(0xf0)) == splat(0xf0)));
    return pairs ^ (is_later & splat(LATER));
}

/* utf8_faults for a vector at either end of the text. It works on a copy, with zeroes for what lies
 * outside. */
INLINE vector utf8_faults_at_edge(const uint8_t *text, size_t size, size_t at)
{
    uint8_t copy[3 + VECTOR_BYTES] = {0};
    size_t before = size_min(at, 3);
    memcpy(copy + 3 - before, text + at - before, before + size_min(size - at, VECTOR_BYTES));
    return utf8_faults(copy + 3);
}

KERNEL static bool is_utf8(const uint8_t *text, size_t size)
{
    vector faults = utf8_faults_at_edge(text, size, 0);
    size_t at = VECTOR_BYTES;
    for (; at + VECTOR_BYTES <= size; at += VECTOR_BYTES)
        faults |= utf8_faults(text + at);
    if (at <= size)
        faults |= utf8_faults_at_edge(text, size, at);
    return nonzero_bits(faults) == 0;
}
