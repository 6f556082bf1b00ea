#include "input/colour_codes.h"

#include "base/ascii.h"

size_t colour_code_length(struct slice text)
{
    if (text.size < 3 || text.bytes[0] != ESCAPE_BYTE || text.bytes[1] != '[')
        return 0;
    size_t end = 2;
    size_t limit = size_min(text.size - 1, LONGEST_COLOUR_CODE - 1);
    while (end < limit &&
           (ascii_is_digit(text.bytes[end]) || text.bytes[end] == ';' || text.bytes[end] == ':'))
        end++;
    return text.bytes[end] == 'm' || text.bytes[end] == 'K' ? end + 1 : 0;
}

struct span colour_code_find(const uint8_t *text, struct span range)
{
    for (size_t at = range.start; at < range.end; at++) {
        const uint8_t *escape =
            text[at] == ESCAPE_BYTE ? text + at : memchr(text + at, ESCAPE_BYTE, range.end - at);
        if (!escape)
            break;
        at = (size_t)(escape - text);
        size_t length = colour_code_length((struct slice){escape, range.end - at});
        if (length)
            return (struct span){at, at + length};
    }
    return (struct span){range.end, range.end};
}

size_t colour_codes_remove(struct slice text, uint8_t *out, size_t capacity)
{
    size_t size = 0;
    for (size_t at = 0; at < text.size && size < capacity;) {
        struct span code = colour_code_find(text.bytes, (struct span){at, text.size});
        size_t kept = size_min(code.start - at, capacity - size);
        memcpy(out + size, text.bytes + at, kept);
        size += kept;
        at = code.end;
    }
    return size;
}
