#include "output/width.h"

#include "input/colour_codes.h"
#include "regex/symbol.h"
#include "regex/unicode.h"

size_t text_width(struct slice text, bool utf8)
{
    size_t width = 0;
    for (size_t at = 0, length; at < text.size; at += length) {
        uint32_t symbol;
        if ((length = colour_code_length(slice_after(text, at))))
            continue;
        length = symbol_at(utf8, text.bytes + at, text.size - at, &symbol);
        width += utf8 && symbol >= 0x80 ? unicode_width(symbol) : 1;
    }
    return width;
}
