/* Tests on ASCII that no locale changes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline bool ascii_is_digit(uint32_t c)
{
    return c - '0' < 10;
}

static inline bool ascii_is_letter(uint32_t c)
{
    return (c | 0x20) - 'a' < 26;
}

static inline bool ascii_is_word(uint32_t c)
{
    return ascii_is_digit(c) || ascii_is_letter(c) || c == '_';
}

static inline bool ascii_is_space(uint32_t c)
{
    return c == ' ' || c - '\t' < 5;
}

/* The value of a hexadecimal digit, or 16. */
static inline uint32_t ascii_digit_value(uint32_t c)
{
    return ascii_is_digit(c) ? c - '0' : (c | 0x20) - 'a' < 6 ? (c | 0x20) - 'a' + 10 : 16;
}

/* Whether `c` is one of the characters of the string `list`. */
static inline bool ascii_among(uint32_t c, const char *list)
{
    while (*list && (uint8_t)*list != c)
        list++;
    return *list != '\0';
}
