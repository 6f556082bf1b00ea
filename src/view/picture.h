/* What the screen is to show: rows of styled text that fit it. Nothing in a picture can drive a terminal. */
#pragma once

#include "output/pretty/styled_text.h"

/* Styles besides those of styled_text.h. STYLE_INVERSE combines with any other. */
enum {
    STYLE_FAULT = STYLE_LEVEL + LEVEL_ERROR,
    STYLE_ACCENT = STYLE_LEVEL + LEVEL_NOTICE,
    STYLE_INVERSE = 0x40
};

/* Set the first two, and zero the rest. */
struct picture {
    struct terminal_size size;
    bool utf8;
    struct styled_text text; /* the rows, with a line end after each */
    size_t row, column;      /* where the next text goes */
    bool shows_cursor;
    size_t cursor_row, cursor_column;
};

void picture_clear(struct picture *picture);

/* Adds as much of the text's first line as fits, after skipping `skipped` columns of it. Returns how many of
 * its bytes that took. Colour codes are dropped, tabs become spaces, and any other control character becomes
 * an escape. */
size_t picture_put_styled(struct picture *picture, struct styled_slice text, uint8_t style, size_t skipped);
void picture_put(struct picture *picture, struct slice text, uint8_t style);
__attribute__((format(printf, 3, 4))) void picture_print(struct picture *picture, uint8_t style,
                                                         const char *format, ...);
void picture_pad_to(struct picture *picture, size_t column, uint8_t style);

/* Rows past the last are dropped. */
void picture_end_row(struct picture *picture);

/* The columns that the text's first line would take. */
size_t picture_width_of(const struct picture *picture, struct slice text);

static inline const char *picture_sign(const struct picture *picture, const char *wide, const char *ascii)
{
    return picture->utf8 ? wide : ascii;
}
