/* The codes that colour a log: ESC [ digits m, and the ESC [ K that grep writes after each. They are not
 * text. */
#pragma once

#include "base/bytes.h"

enum { LONGEST_COLOUR_CODE = 64 };

/* The length of the code at the start of `text`, or 0. */
size_t colour_code_length(struct slice text);

/* The first code that lies wholly in `range` of `text`. If there is none, the empty span at the range's
 * end. */
struct span colour_code_find(const uint8_t *text, struct span range);

/* Copies the text without its codes, as far as `capacity` allows, and returns the size of the copy. */
size_t colour_codes_remove(struct slice text, uint8_t *out, size_t capacity);

/* The text itself if it has no ESC. Otherwise a copy without its codes, with TEXT_PADDING, in the buffer. */
static inline struct slice colour_codes_strip(struct slice text, byte_vec *buffer)
{
    if (!memchr(text.bytes, ESCAPE_BYTE, text.size))
        return text;
    vec_reserve(buffer, text.size + 2 * TEXT_PADDING);
    uint8_t *copy = buffer->items + TEXT_PADDING;
    return (struct slice){copy, colour_codes_remove(text, copy, text.size)};
}

/* Room for the start of a line without its codes. That is enough to find the line's time. */
struct visible_buffer {
    uint8_t bytes[2048];
};

/* The line itself, if there is no code near its start. Otherwise a copy of that start without its codes, in
 * the buffer. */
static inline struct slice colour_codes_hide(struct slice line, struct visible_buffer *buffer)
{
    if (!memchr(line.bytes, ESCAPE_BYTE, size_min(line.size, sizeof buffer->bytes)))
        return line;
    return (struct slice){buffer->bytes, colour_codes_remove(line, buffer->bytes, sizeof buffer->bytes)};
}
