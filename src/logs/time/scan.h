/* Reading the bytes and numbers of a date or a time. A function that fails has not moved the scanner. */
#pragma once

#include "base/ascii.h"
#include "base/bytes.h"

struct scanner {
    const uint8_t *at, *end;
};

static inline struct scanner scanner_of(struct slice text)
{
    return (struct scanner){text.bytes, text.bytes + text.size};
}

static inline struct slice scanner_rest(const struct scanner *scanner)
{
    return (struct slice){scanner->at, (size_t)(scanner->end - scanner->at)};
}

/* The byte `ahead` bytes on, or 0 past the end. */
static inline uint32_t scan_peek(const struct scanner *scanner, size_t ahead)
{
    return (size_t)(scanner->end - scanner->at) > ahead ? scanner->at[ahead] : 0;
}

static inline bool scan_byte(struct scanner *scanner, uint32_t byte)
{
    bool found = scanner->at < scanner->end && *scanner->at == byte;
    scanner->at += found;
    return found;
}

static inline bool scan_text(struct scanner *scanner, const char *text)
{
    bool found = slice_starts_with(scanner_rest(scanner), text);
    scanner->at += found ? strlen(text) : 0;
    return found;
}

/* Skips spaces, and returns how many there were. */
static inline size_t scan_spaces(struct scanner *scanner)
{
    size_t count = 0;
    while (scan_byte(scanner, ' '))
        count++;
    return count;
}

/* How many digits come next, counting no further than `most`. */
static inline size_t scan_count_digits(const struct scanner *scanner, size_t most)
{
    size_t count = 0;
    while (count < most && ascii_is_digit(scan_peek(scanner, count)))
        count++;
    return count;
}

/* Reads exactly `count` digits, whatever follows. */
static inline bool scan_digits(struct scanner *scanner, int count, int *value)
{
    if (scanner->end - scanner->at < count)
        return false;
    unsigned number = 0;
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        if (!ascii_is_digit(scanner->at[i]))
            return false;
        number = number * 10 + scanner->at[i] - '0';
    }
    scanner->at += count;
    *value = (int)number;
    return true;
}

/* Two digits, or one. */
static inline bool scan_short_number(struct scanner *scanner, int *value)
{
    return scan_digits(scanner, 2, value) || scan_digits(scanner, 1, value);
}

/* Reads the digits after a decimal point, as nanoseconds. */
static inline int32_t scan_nanoseconds(struct scanner *scanner)
{
    static const int32_t scales[] = {0, 100000000, 10000000, 1000000, 100000, 10000, 1000, 100, 10, 1};
    int32_t value = 0;
    size_t count = 0;
    for (; ascii_is_digit(scan_peek(scanner, 0)); scanner->at++) {
        if (count < 9) {
            value = value * 10 + (*scanner->at - '0');
            count++;
        }
    }
    return value * scales[count];
}

/* Reads up to the next space or control byte. */
static inline struct slice scan_word(struct scanner *scanner)
{
    const uint8_t *start = scanner->at;
    while (scan_peek(scanner, 0) > ' ')
        scanner->at++;
    return slice_between(start, scanner->at);
}
