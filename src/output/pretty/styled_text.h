/* Text in which each byte has a style, so that it can be rewritten and cut before it is coloured. */
#pragma once

#include "logs/fields/field.h"
#include "output/colours.h"
#include "output/terminal.h"

/* STYLE_LEVEL has a level added to it, and STYLE_MATCH goes with any other. */
enum { STYLE_PLAIN, STYLE_QUIET, STYLE_MESSAGE, STYLE_LEVEL, STYLE_MATCH = 0x80 };

/* A view. With no `styles`, all of it is plain. */
struct styled_slice {
    struct slice text;
    const uint8_t *styles;
};

/* A zeroed one is empty. */
struct styled_text {
    byte_vec bytes, styles;
    bool has_styles; /* if false, `styles` is not kept */
};

/* `part` lies inside `whole`. */
static inline struct styled_slice styled_part(struct styled_slice whole, struct slice part)
{
    return (struct styled_slice){part, whole.styles ? whole.styles + (part.bytes - whole.text.bytes) : NULL};
}

static inline struct styled_slice styled_view(const struct styled_text *text)
{
    return (struct styled_slice){bytes_slice(&text->bytes), text->has_styles ? text->styles.items : NULL};
}

static inline void styled_cut(struct styled_text *text, size_t size)
{
    text->bytes.count = size;
    text->styles.count = text->has_styles ? size : 0;
}

static inline void styled_reset(struct styled_text *text, bool has_styles)
{
    text->has_styles = has_styles;
    styled_cut(text, 0);
}

/* Styles the bytes that have just been appended. Each gets `style`, combined with its own in `more` if that
 * is not NULL. */
void styled_mark(struct styled_text *text, uint8_t style, const uint8_t *more);

static inline void styled_append(struct styled_text *out, struct styled_slice text, uint8_t style)
{
    bytes_append(&out->bytes, text.text.bytes, text.text.size);
    if (out->has_styles)
        styled_mark(out, style, text.styles);
}

static inline void styled_append_string(struct styled_text *out, const char *text, uint8_t style)
{
    styled_append(out, (struct styled_slice){slice_of(text)}, style);
}

/* STYLE_MATCH if any byte of the text has it, or else 0. */
uint8_t styled_has_match(struct styled_slice text);

/* As field_unescape and terminal_append. An output byte keeps the STYLE_MATCH of the input that it came
 * from. */
void styled_append_unescaped(struct styled_text *out, struct styled_slice text, enum escape_style escapes);
void styled_append_guarded(struct styled_text *out, struct styled_slice text, enum terminal_text kind,
                           uint8_t style);

/* Appends the text with colour codes for its styles. Matches get the colour `match`. */
void styled_paint(byte_vec *out, struct styled_slice text, const struct colours *colours, enum colour match);

void styled_free(struct styled_text *text);
