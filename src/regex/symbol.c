#include "regex/symbol.h"

size_t utf8_encode(uint32_t symbol, uint8_t *bytes)
{
    if (symbol < 0x80 || symbol_is_stray(symbol)) {
        bytes[0] = (uint8_t)symbol;
        return 1;
    }
    size_t length = symbol < 0x800 ? 2 : symbol < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, symbol >>= 6)
        bytes[i] = 0x80 | (symbol & 0x3f);
    bytes[0] = (uint8_t)(0xff00U >> length | symbol);
    return length;
}

void symbol_append(byte_vec *buffer, bool utf8, uint32_t symbol)
{
    vec_reserve(buffer, 4);
    if (utf8)
        buffer->count += utf8_encode(symbol, buffer->items + buffer->count);
    else
        buffer->items[buffer->count++] = (uint8_t)symbol;
}

bool utf8_is_valid(struct slice text)
{
    for (size_t at = 0; at < text.size;) {
        if (text.size - at >= 8 && !(load_u64(text.bytes + at) & UINT64_C(0x8080808080808080))) {
            at += 8;
            continue;
        }
        uint32_t symbol;
        at += utf8_decode(text.bytes + at, text.size - at, &symbol);
        if (symbol_is_stray(symbol))
            return false;
    }
    return true;
}

size_t symbol_count(bool utf8, struct slice text)
{
    size_t count = 0;
    uint32_t symbol;
    for (size_t at = 0; at < text.size; count++)
        at += symbol_at(utf8, text.bytes + at, text.size - at, &symbol);
    return count;
}

size_t utf8_symbol_start(struct slice text, size_t at)
{
    if (at >= text.size)
        return at;
    size_t lead = at;
    while (lead > 0 && at - lead < 3 && utf8_is_continuation(text.bytes[lead]))
        lead--;
    uint32_t symbol;
    return lead + utf8_decode(text.bytes + lead, text.size - lead, &symbol) > at ? lead : at;
}
