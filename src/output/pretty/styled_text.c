#include "output/pretty/styled_text.h"

#include "base/ascii.h"
#include "input/colour_codes.h"
#include "output/coded_text.h"
#include "regex/symbol.h"

void styled_mark(struct styled_text *text, uint8_t style, const uint8_t *more)
{
    size_t start = text->styles.count;
    bytes_append_repeated(&text->styles, style, text->bytes.count - start);
    for (size_t at = start; more && at < text->styles.count; at++)
        text->styles.items[at] |= more[at - start];
}

uint8_t styled_has_match(struct styled_slice text)
{
    uint8_t all = 0;
    for (size_t at = 0; text.styles && at < text.text.size; at++)
        all |= text.styles[at];
    return all & STYLE_MATCH;
}

/* The size of the escape that starts the text, or a little more. A pair of surrogates is one escape. */
static size_t escape_size(struct slice text)
{
    uint8_t letter = text.size > 1 ? text.bytes[1] : 0;
    bool is_pair = letter == 'u' && text.size > 7 && (text.bytes[2] | 0x20) == 'd' &&
                   ascii_among(text.bytes[3], "89abAB") && text.bytes[6] == '\\' && text.bytes[7] == 'u';
    size_t size = size_min(is_pair         ? 12
                           : letter == 'u' ? 6
                           : letter == 'x' ? 4
                           : letter == 'U' ? 10
                                           : 2,
                           text.size);
    for (size_t at = 2; at < size; at++)
        if (text.bytes[at] == '\\' && !(is_pair && at == 6))
            return at;
    return size;
}

void styled_append_unescaped(struct styled_text *out, struct styled_slice text, enum escape_style escapes)
{
    const uint8_t *end = text.text.bytes + text.text.size;
    for (const uint8_t *at = text.text.bytes; at < end;) {
        const uint8_t *escape = text.styles ? field_find_either(at, end, '\\', '\\') : at;
        styled_append(out, styled_part(text, slice_between(at, escape)), STYLE_PLAIN);
        struct slice piece = slice_between(escape, end);
        piece.size = text.styles ? escape_size(piece) : piece.size;
        vec_reserve(&out->bytes, piece.size + TEXT_PADDING);
        out->bytes.count += field_unescape(piece, escapes, out->bytes.items + out->bytes.count, piece.size);
        if (out->has_styles)
            styled_mark(out, styled_has_match(styled_part(text, piece)), NULL);
        at = escape + piece.size;
    }
}

void styled_append_guarded(struct styled_text *out, struct styled_slice text, enum terminal_text kind,
                           uint8_t style)
{
    if (!out->has_styles) {
        terminal_append(&out->bytes, text.text, kind);
        return;
    }
    for (size_t at = 0, size; at < text.text.size; at += size) {
        struct slice piece = {text.text.bytes + at, text.text.size - at};
        size_t code = kind == TERMINAL_LINE ? colour_code_length(piece) : 0;
        uint32_t symbol;
        piece.size = size = code ? code : utf8_decode(piece.bytes, piece.size, &symbol);
        terminal_append(&out->bytes, piece, kind);
        styled_mark(out, style | (code ? 0 : styled_has_match(styled_part(text, piece))), NULL);
    }
}

/* Only the terminal's own colours, dim and bold, so that it can be read on any background. */
static const char *code_of(uint8_t style)
{
    static const char *const codes[] = {
        [STYLE_PLAIN] = "",
        [STYLE_QUIET] = "\033[2m",
        [STYLE_MESSAGE] = "\033[1m",
        [STYLE_LEVEL + LEVEL_TRACE] = "\033[2m",
        [STYLE_LEVEL + LEVEL_DEBUG] = "\033[35m",
        [STYLE_LEVEL + LEVEL_INFO] = "\033[32m",
        [STYLE_LEVEL + LEVEL_NOTICE] = "\033[36m",
        [STYLE_LEVEL + LEVEL_WARN] = "\033[1;33m",
        [STYLE_LEVEL + LEVEL_ERROR] = "\033[1;31m",
        [STYLE_LEVEL + LEVEL_FATAL] = "\033[1;7;31m",
    };
    return codes[style & ~STYLE_MATCH];
}

/* No colour is left on at a line's end, and those of the text's own codes come back after a match. */
void styled_paint(byte_vec *out, struct styled_slice text, const struct colours *colours, enum colour match)
{
    struct coded_state own = {0};
    bool has_codes = memchr(text.text.bytes, ESCAPE_BYTE, text.text.size);
    for (size_t at = 0, end; at < text.text.size; at = end) {
        uint8_t style = text.styles[at];
        for (end = at + 1; end < text.text.size && text.styles[end] == style;)
            end++;
        bool is_match = style & STYLE_MATCH && colours->codes[match].size;
        const char *code = is_match ? "" : code_of(style);
        if (is_match)
            colour_begin(out, colours, match);
        bytes_append_string(out, code);
        bytes_append(out, text.text.bytes + at, end - at);
        if (is_match)
            colour_end(out, colours, match);
        else if (*code)
            bytes_append_string(out, "\033[m");
        if (is_match && has_codes) {
            coded_state_advance(&own, text.text, end);
            coded_state_restore(&own, text.text, out);
        }
    }
}

void styled_free(struct styled_text *text)
{
    vec_free(&text->bytes);
    vec_free(&text->styles);
}
