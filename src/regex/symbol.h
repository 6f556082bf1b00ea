/* Automata read symbols: a code point, or in a single-byte locale a byte. A byte that is not part of
 * valid UTF-8 is a symbol of its own, a "stray", numbered after the code points. */
#pragma once

#include "base/bytes.h"

#define SYMBOL_LAST_CODE_POINT 0x10ffffU
#define SYMBOL_STRAY_BASE 0x110000U
#define SYMBOL_FIRST_STRAY (SYMBOL_STRAY_BASE + 0x80)
#define SYMBOL_LAST (SYMBOL_STRAY_BASE + 0xff)

enum { BOM_CHARACTER = 0xfeff, REPLACEMENT_CHARACTER = 0xfffd };

static inline bool symbol_is_stray(uint32_t symbol)
{
    return symbol >= SYMBOL_STRAY_BASE;
}

static inline bool symbol_is_surrogate(uint32_t symbol)
{
    return symbol - 0xd800 < 0x800;
}

static inline bool utf8_is_continuation(uint8_t byte)
{
    return (byte & 0xc0) == 0x80;
}

/* Reads the symbol at the start of `size` (at least 1) bytes, and returns its length. */
static inline size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *symbol)
{
    uint32_t lead = bytes[0];
    if (lead < 0x80) {
        *symbol = lead;
        return 1;
    }
    if (lead >= 0xc2 && size >= 2 && utf8_is_continuation(bytes[1])) {
        uint32_t value = (lead & 0x1f) << 6 | (bytes[1] & 0x3fU);
        if (lead < 0xe0) {
            *symbol = value;
            return 2;
        }
        if (size >= 3 && utf8_is_continuation(bytes[2])) {
            value = value << 6 | (bytes[2] & 0x3fU);
            if (lead < 0xf0 && value >= 0x800 && !symbol_is_surrogate(value)) {
                *symbol = value;
                return 3;
            }
            if (lead >= 0xf0 && size >= 4 && utf8_is_continuation(bytes[3])) {
                value = (value & 0xffff) << 6 | (bytes[3] & 0x3fU);
                if (value >= 0x10000 && value <= SYMBOL_LAST_CODE_POINT) {
                    *symbol = value;
                    return 4;
                }
            }
        }
    }
    *symbol = SYMBOL_STRAY_BASE + lead;
    return 1;
}

/* Reads the symbol that ends just before `end`, with `size` (at least 1) bytes behind it. */
static inline size_t utf8_decode_last(const uint8_t *end, size_t size, uint32_t *symbol)
{
    size_t length = 1;
    while (length < 4 && length < size && utf8_is_continuation(*(end - length)))
        length++;
    if (utf8_decode(end - length, length, symbol) == length)
        return length;
    return utf8_decode(end - 1, 1, symbol);
}

static inline size_t symbol_at(bool utf8, const uint8_t *bytes, size_t size, uint32_t *symbol)
{
    *symbol = bytes[0];
    return utf8 && *symbol >= 0x80 ? utf8_decode(bytes, size, symbol) : 1;
}

static inline size_t symbol_before(bool utf8, const uint8_t *end, size_t size, uint32_t *symbol)
{
    *symbol = end[-1];
    return utf8 && *symbol >= 0x80 ? utf8_decode_last(end, size, symbol) : 1;
}

/* Writes up to 4 bytes and returns how many. */
size_t utf8_encode(uint32_t symbol, uint8_t *bytes);
void symbol_append(byte_vec *buffer, bool utf8, uint32_t symbol);
bool utf8_is_valid(struct slice text);
size_t symbol_count(bool utf8, struct slice text);

/* The start of the symbol that holds byte `at` of `text`; `at` may be its size. */
size_t utf8_symbol_start(struct slice text, size_t at);
