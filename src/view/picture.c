#include "view/picture.h"

#include "input/colour_codes.h"
#include "regex/symbol.h"
#include "regex/unicode.h"

#include <stdarg.h>
#include <stdio.h>

enum { TAB_COLUMNS = 4, MOST_MARKS_ON_A_CHARACTER = 3 };

/* How the first character of a text is shown. */
struct glyph {
    size_t taken; /* bytes of the text */
    size_t width, size;
    char bytes[sizeof "\\x{10ffff}"];
};

/* Line separators and bidirectional controls, which would break the row or reverse what follows. */
static bool moves_text(uint32_t symbol)
{
    return symbol - 0x2028 <= 0x202e - 0x2028 || symbol - 0x2066 <= 0x2069 - 0x2066;
}

static struct glyph glyph_of(struct slice text, bool utf8)
{
    struct glyph glyph = {text.bytes[0] == ESCAPE_BYTE ? colour_code_length(text) : 0};
    uint32_t symbol;
    if (glyph.taken)
        return glyph;
    glyph.taken = utf8_decode(text.bytes, text.size, &symbol);
    if ((symbol >= ' ' && symbol <= '~') ||
        (utf8 && symbol >= 0xa0 && !symbol_is_stray(symbol) && !moves_text(symbol))) {
        memcpy(glyph.bytes, text.bytes, glyph.size = glyph.taken);
        glyph.width = symbol <= '~' ? 1 : unicode_width(symbol);
        return glyph;
    }
    symbol -= symbol_is_stray(symbol) ? SYMBOL_STRAY_BASE : 0;
    int size = symbol == '\t'   ? snprintf(glyph.bytes, sizeof glyph.bytes, "%*s", TAB_COLUMNS, "")
               : symbol <= 0xff ? snprintf(glyph.bytes, sizeof glyph.bytes, "\\x%02x", symbol)
                                : snprintf(glyph.bytes, sizeof glyph.bytes, "\\x{%x}", symbol & 0x1fffff);
    glyph.width = glyph.size = (size_t)size;
    return glyph;
}

void picture_clear(struct picture *picture)
{
    styled_reset(&picture->text, true);
    picture->row = picture->column = 0;
    picture->shows_cursor = false;
}

size_t picture_put_styled(struct picture *picture, struct styled_slice text, uint8_t style, size_t skipped)
{
    size_t at = 0;
    for (size_t marks = 0;
         at < text.text.size && text.text.bytes[at] != '\n' && picture->row < picture->size.height;) {
        struct glyph glyph = glyph_of(slice_after(text.text, at), picture->utf8);
        uint8_t own = style | (text.styles ? text.styles[at] : 0);
        marks = glyph.width ? 0 : marks + 1;
        if (!skipped && picture->column + glyph.width > picture->size.width)
            break;
        at += glyph.taken;
        if (skipped) {
            picture_pad_to(picture, picture->column + glyph.width - size_min(skipped, glyph.width), own);
            skipped -= size_min(skipped, glyph.width);
        } else if (glyph.width || (picture->column && marks <= MOST_MARKS_ON_A_CHARACTER)) {
            styled_append(&picture->text, (struct styled_slice){{(const uint8_t *)glyph.bytes, glyph.size}},
                          own);
            picture->column += glyph.width;
        }
    }
    return at;
}

void picture_put(struct picture *picture, struct slice text, uint8_t style)
{
    picture_put_styled(picture, (struct styled_slice){text}, style, 0);
}

void picture_print(struct picture *picture, uint8_t style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = memory_format(format, arguments);
    va_end(arguments);
    picture_put(picture, slice_of(text), style);
    free(text);
}

void picture_pad_to(struct picture *picture, size_t column, uint8_t style)
{
    for (; picture->column < size_min(column, picture->size.width) && picture->row < picture->size.height;
         picture->column++)
        styled_append_string(&picture->text, " ", style);
}

void picture_end_row(struct picture *picture)
{
    if (picture->row++ < picture->size.height)
        styled_append_string(&picture->text, "\n", STYLE_PLAIN);
    picture->column = 0;
}

size_t picture_width_of(const struct picture *picture, struct slice text)
{
    size_t width = 0;
    while (text.size && text.bytes[0] != '\n') {
        struct glyph glyph = glyph_of(text, picture->utf8);
        width += glyph.width;
        text = slice_after(text, glyph.taken);
    }
    return width;
}
