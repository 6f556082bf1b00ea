#include "output/json_string.h"

#include "regex/symbol.h"

void json_string_append(byte_vec *out, struct slice text)
{
    static const char named[] = "\"\\\b\f\n\r\t";
    size_t copied = 0;
    vec_push(out, '"');
    for (size_t at = 0, length; at < text.size; at += length) {
        uint32_t symbol;
        length = utf8_decode(text.bytes + at, text.size - at, &symbol);
        if ((symbol >= ' ' && symbol < 0x7f && symbol != '"' && symbol != '\\') ||
            (symbol >= 0xa0 && !symbol_is_stray(symbol)))
            continue;
        bytes_append(out, text.bytes + copied, at - copied);
        copied = at + length;
        const char *name = symbol && symbol < 0x80 ? strchr(named, (int)symbol) : NULL;
        if (name)
            bytes_append(out, (char[]){'\\', "\"\\bfnrt"[name - named]}, 2);
        else
            bytes_printf(out, "\\u%04x", symbol_is_stray(symbol) ? REPLACEMENT_CHARACTER : symbol);
    }
    bytes_append(out, text.bytes + copied, text.size - copied);
    vec_push(out, '"');
}
