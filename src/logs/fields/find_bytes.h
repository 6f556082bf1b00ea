/* Finding bytes within one line, inline: these are the inner loops of every parser of fields. */
#pragma once

#include "base/bytes.h"

/* A bit for each of sixteen bytes that is one of these two. */
static inline unsigned field_bits_of(const uint8_t *at, char one, char other)
{
    typedef char sixteen __attribute__((vector_size(16)));
    sixteen bytes;
    memcpy(&bytes, at, sizeof bytes);
    sixteen marks = (sixteen)((bytes == one) | (bytes == other));
#ifdef __SSE2__
    return (unsigned)__builtin_ia32_pmovmskb128(marks);
#else
    /* The multiplication gathers one bit of each byte in the top byte. */
    const uint64_t own_bits = UINT64_C(0x8040201008040201), ones = UINT64_C(0x0101010101010101);
    return (unsigned)((load_u64((const uint8_t *)&marks) & own_bits) * ones >> 56 |
                      (load_u64((const uint8_t *)&marks + 8) & own_bits) * ones >> 56 << 8);
#endif
}

/* The index of the first of either byte among sixteen, or 16. */
static inline size_t field_first_of(const uint8_t *at, char one, char other)
{
    return (size_t)__builtin_ctz(field_bits_of(at, one, other) | 1U << 16);
}

/* As field_bits_of, for 64 bytes. */
static inline uint64_t field_wide_bits_of(const uint8_t *at, char one, char other)
{
    return field_bits_of(at, one, other) | field_bits_of(at + 16, one, other) << 16 |
           (uint64_t)(field_bits_of(at + 32, one, other) | field_bits_of(at + 48, one, other) << 16) << 32;
}

/* The first of either byte in [at, end), or `end`. Over the short distances within a line, this is quicker
 * than a call. */
static inline const uint8_t *field_find_either(const uint8_t *at, const uint8_t *end, char one, char other)
{
    for (; end - at >= 16; at += 16) {
        size_t mark = field_first_of(at, one, other);
        if (mark < 16)
            return at + mark;
    }
    while (at < end && *at != (uint8_t)one && *at != (uint8_t)other)
        at++;
    return at;
}

/* The `quote` that ends the string whose text starts at `at`, or NULL. Sets `has_escapes` if it passes a
 * backslash. */
static inline const uint8_t *field_quoted_end(const uint8_t *at, const uint8_t *end, char quote,
                                              bool *has_escapes)
{
    for (; (at = field_find_either(at, end, quote, '\\')) < end; at += 2) {
        if (*at != '\\')
            return at;
        if (end - at == 1)
            break;
        *has_escapes = true;
    }
    return NULL;
}

static inline const uint8_t *field_string_end(const uint8_t *at, const uint8_t *end, bool *has_escapes)
{
    return field_quoted_end(at, end, '"', has_escapes);
}
