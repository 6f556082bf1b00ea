#include "logs/fields/field.h"

#include "base/ascii.h"
#include "regex/symbol.h"

enum { UNIT_ESCAPE_BYTES = sizeof "\\uXXXX" - 1, LAST_CODE_POINT = 0x10ffff };

/* Reads an escape of the form backslash, `letter` and `digits` hexadecimal digits. */
static bool read_number(const uint8_t *at, const uint8_t *end, uint8_t letter, ptrdiff_t digits,
                        uint32_t *number)
{
    if (end - at < 2 + digits || at[0] != '\\' || at[1] != letter)
        return false;
    *number = 0;
    for (ptrdiff_t i = 0; i < digits; i++) {
        uint32_t digit = ascii_digit_value(at[2 + i]);
        if (digit == 16)
            return false;
        *number = *number << 4 | digit;
    }
    return true;
}

/* What one escape stands for. */
struct unescaped {
    uint8_t bytes[4];
    size_t size;
    size_t taken; /* the escape's own length */
};

static struct unescaped character(uint32_t point, size_t taken)
{
    struct unescaped result = {.taken = taken};
    result.size = utf8_encode(symbol_is_surrogate(point) ? REPLACEMENT_CHARACTER : point, result.bytes);
    return result;
}

static struct unescaped read_long_escape(const uint8_t *at, const uint8_t *end, enum escape_style style)
{
    uint32_t point;
    uint32_t low;
    if (read_number(at, end, 'u', 4, &point)) {
        bool is_pair = point - 0xd800 < 0x400 && read_number(at + UNIT_ESCAPE_BYTES, end, 'u', 4, &low) &&
                       low - 0xdc00 < 0x400;
        return is_pair ? character(0x10000 + ((point - 0xd800) << 10 | (low - 0xdc00)), 2 * UNIT_ESCAPE_BYTES)
                       : character(point, UNIT_ESCAPE_BYTES);
    }
    if (style == ESCAPES_GO && read_number(at, end, 'x', 2, &point))
        return (struct unescaped){{(uint8_t)point}, 1, sizeof "\\xXX" - 1};
    if (style == ESCAPES_GO && read_number(at, end, 'U', 8, &point) && point <= LAST_CODE_POINT)
        return character(point, sizeof "\\UXXXXXXXX" - 1);
    return (struct unescaped){{'\\'}, 1, 1};
}

#define JSON_LETTERS                                                                                 \
    ['"'] = '"', ['\\'] = '\\', ['/'] = '/', ['b'] = '\b', ['f'] = '\f', ['n'] = '\n', ['r'] = '\r', \
    ['t'] = '\t'

/* For each style, and each byte after a backslash: the byte that the two stand for, or 0. */
static const uint8_t short_escapes[][256] = {
    [ESCAPES_JSON] = {JSON_LETTERS},
    [ESCAPES_GO] = {JSON_LETTERS, ['a'] = '\a', ['v'] = '\v', ['\''] = '\''}};

static size_t undouble_quotes(struct slice string, uint8_t *out, size_t capacity)
{
    size_t size = 0;
    for (size_t at = 0; at < string.size && size < capacity; at++) {
        out[size++] = string.bytes[at];
        at += string.bytes[at] == '"' && at + 1 < string.size && string.bytes[at + 1] == '"';
    }
    return size;
}

/* The backslashes of 64 bytes are found at once, so finding one does not have to wait for the one before. */
size_t field_unescape_padded(struct slice string, uint8_t *out)
{
    const uint8_t *end = string.bytes + string.size;
    const uint8_t *copied = string.bytes;
    uint8_t *put = out;
    for (const uint8_t *block = copied; block < end; block = copied) {
        const uint8_t *block_end = block + size_min(64, (size_t)(end - block));
        uint64_t marks = field_wide_bits_of(block, '\\', '\\') & UINT64_MAX >> (64 - (block_end - block));
        for (; marks; marks &= marks - 1) {
            const uint8_t *at = block + __builtin_ctzll(marks);
            if (at < copied)
                continue;
            memcpy(put, copied, 64);
            put += at - copied;
            if (at + 1 == end || !(*put = short_escapes[ESCAPES_JSON][at[1]]))
                return (size_t)(put - out) +
                       field_unescape(slice_between(at, end), ESCAPES_JSON, put, string.size);
            put++;
            copied = at + 2;
        }
        if (copied < block_end) {
            memcpy(put, copied, 64);
            put += block_end - copied;
            copied = block_end;
        }
    }
    return (size_t)(put - out);
}

size_t field_unescape(struct slice string, enum escape_style style, uint8_t *out, size_t capacity)
{
    enum { STEP = 16 };
    if (style == ESCAPES_DOUBLED)
        return undouble_quotes(string, out, capacity);
    const uint8_t *end = string.bytes + string.size;
    size_t size = 0;
    for (const uint8_t *at = string.bytes; at < end && size < capacity;) {
        if (end - at > STEP && capacity - size > STEP) {
            size_t plain = field_first_of(at, '\\', '\\');
            memcpy(out + size, at, STEP);
            size += plain;
            at += plain;
        }
        uint8_t meant = *at == '\\' && end - at > 1 ? short_escapes[style][at[1]] : 0;
        if (meant || *at != '\\') {
            out[size++] = meant ? meant : *at;
            at += 1 + (meant != 0);
            continue;
        }
        struct unescaped escape = read_long_escape(at, end, style);
        if (escape.size > capacity - size)
            break;
        memcpy(out + size, escape.bytes, escape.size);
        size += escape.size;
        at += escape.taken;
    }
    return size;
}
