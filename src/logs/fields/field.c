#include "logs/fields/field.h"

#include "base/ascii.h"
#include "regex/symbol.h"

enum { UNIT_ESCAPE_BYTES = 6 };

/* \uXXXX at `at`. */
static bool read_unit(struct slice string, size_t at, uint32_t *unit)
{
    if (string.size - at < UNIT_ESCAPE_BYTES || string.bytes[at] != '\\' || string.bytes[at + 1] != 'u')
        return false;
    *unit = 0;
    for (size_t i = 2; i < UNIT_ESCAPE_BYTES; i++) {
        uint32_t digit = ascii_digit_value(string.bytes[at + i]);
        if (digit == 16)
            return false;
        *unit = *unit << 4 | digit;
    }
    return true;
}

/* The length of the escape at `at`, or 0 if it is none. */
static size_t read_escape(struct slice string, size_t at, uint32_t *point)
{
    static const char names[] = "\"\\/bfnrt";
    uint32_t low;
    if (string.bytes[at] != '\\' || string.size - at < 2)
        return 0;
    if (ascii_among(string.bytes[at + 1], names)) {
        *point = (uint8_t) "\"\\/\b\f\n\r\t"[strchr(names, string.bytes[at + 1]) - names];
        return 2;
    }
    if (!read_unit(string, at, point))
        return 0;
    if (*point - 0xd800 < 0x400 && read_unit(string, at + UNIT_ESCAPE_BYTES, &low) && low - 0xdc00 < 0x400) {
        *point = 0x10000 + ((*point - 0xd800) << 10 | (low - 0xdc00));
        return 2 * UNIT_ESCAPE_BYTES;
    }
    *point = symbol_is_surrogate(*point) ? REPLACEMENT_CHARACTER : *point;
    return UNIT_ESCAPE_BYTES;
}

size_t field_unescape(struct slice string, uint8_t *out, size_t capacity)
{
    size_t size = 0;
    for (size_t at = 0; at < string.size;) {
        uint8_t bytes[4] = {string.bytes[at]};
        uint32_t point;
        size_t length = read_escape(string, at, &point);
        size_t made = length ? utf8_encode(point, bytes) : 1;
        if (made > capacity - size)
            break;
        memcpy(out + size, bytes, made);
        size += made;
        at += size_max(length, 1);
    }
    return size;
}
