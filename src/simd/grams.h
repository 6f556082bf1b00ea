/* The n-grams of the index, and their hashes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The index's hashes of n-grams, which ignore the case of ASCII letters. They are part of its stored format.
 *
 * A 4-gram is indexed if it has no digit. A 6-gram is indexed if it has no digit, or has only what ids and
 * addresses do: letters, digits, `.`, `_` and `-`. The other n-grams would be too many. */
enum { GRAM_SLOTS = 1 << 16, SHORT_GRAM = 4, LONG_GRAM = 6 };
#define GRAM_DIGITS 0x80808080U
#define GRAM_SEPARATORS 0x40404040U
#define SHORT_GRAM_MULTIPLIER 0x9e3779b1U
#define LONG_GRAM_MULTIPLIER 0x85ebca6bU

/* The value that is hashed for a byte. It has a bit of GRAM_DIGITS if the byte is a digit, and of
 * GRAM_SEPARATORS if it cannot be in an id. */
static inline uint8_t gram_code(uint8_t byte)
{
    return (byte | 0x20U) - 'a' < 26                   ? byte & 0x1f
           : byte - (unsigned)'0' < 10                 ? 0x80 | (byte & 0x0f)
           : byte == '.' || byte == '_' || byte == '-' ? 0x20 | (byte & 0x1f)
                                                       : 0x40 | (byte & 0x3f);
}

/* The slot of the n-gram of that size at `text`, or 0 if it is not indexed. */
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
