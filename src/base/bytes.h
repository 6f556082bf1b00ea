/* Views of bytes, and a buffer to build them in. */
#pragma once

#include "base/system.h"
#include "base/vec.h"

#include <stdbool.h>
#include <string.h>

/* Vector code reads whole vectors, so searched text has this many readable bytes on either side. */
#define TEXT_PADDING ((size_t)256)

enum { ESCAPE_BYTE = 0x1b, BOM_BYTES = 3 };

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

/* The "special bytes" are those that can begin a colour code, a hole (a run of NULs) or a byte-order mark.
 * Text that has none of them can be searched exactly as it is. */
static inline bool byte_is_special(uint8_t byte)
{
    return byte == ESCAPE_BYTE || byte == 0 || byte == (uint8_t)BYTE_ORDER_MARK[0];
}

struct slice {
    const uint8_t *bytes;
    size_t size;
};

/* The offsets [start, end) in some text. */
struct span {
    size_t start, end;
};

typedef VEC(struct span) span_vec;
typedef VEC(uint8_t) byte_vec;

static inline struct slice slice_of(const char *text)
{
    return (struct slice){(const uint8_t *)text, strlen(text)};
}

static inline struct slice slice_between(const uint8_t *start, const uint8_t *end)
{
    return (struct slice){start, (size_t)(end - start)};
}

/* The text without its first `count` bytes. */
static inline struct slice slice_after(struct slice text, size_t count)
{
    return (struct slice){text.bytes + count, text.size - count};
}

static inline struct slice bytes_slice(const byte_vec *buffer)
{
    return (struct slice){buffer->items ? buffer->items : (const uint8_t *)"", buffer->count};
}

static inline bool slice_starts_with(struct slice text, const char *prefix)
{
    return text.size >= strlen(prefix) && memcmp(text.bytes, prefix, strlen(prefix)) == 0;
}

static inline bool slice_equals(struct slice a, struct slice b)
{
    return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

bool slice_equals_caseless(struct slice text, const char *word);

/* A copy with a NUL after it, for the caller to free. */
__attribute__((returns_nonnull, malloc)) char *slice_string(struct slice text);

/* The text without any of the ASCII bytes of `before` at its start, or of `after` at its end. */
struct slice slice_trimmed(struct slice text, const char *before, const char *after);

#define ASCII_SPACES " \t\n\v\f\r"

/* Takes the first word off a list whose words are separated by spaces. False when none is left, or the list
 * is NULL. */
bool words_next(const char **words, struct slice *word);
bool words_have(const char *words, struct slice word);

/* Orders two texts by their bytes, with a result like strcmp's. */
static inline int slice_compare(struct slice a, struct slice b)
{
    int order = memcmp(a.bytes, b.bytes, size_min(a.size, b.size));
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

/* An inline memcmp, for texts so short that the call would cost more than the comparison. */
static inline bool bytes_are_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    while (size > 0 && a[size - 1] == b[size - 1])
        size--;
    return size == 0;
}

/* Reads a little-endian word, at any alignment. */
static inline uint64_t load_u64(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Reads a little-endian number of up to four bytes. */
static inline uint32_t load_little(const uint8_t *bytes, size_t size)
{
    uint32_t number = 0;
    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

static inline void bytes_append(byte_vec *buffer, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    vec_reserve(buffer, size);
    memcpy(buffer->items + buffer->count, bytes, size);
    buffer->count += size;
}

/* memcpy between places that both have TEXT_PADDING after them. The length of a line cannot be predicted,
 * so one of usual length is copied with no branch on it. */
static inline void copy_padded(uint8_t *to, const uint8_t *from, size_t size)
{
    enum { USUAL_LINE = 128 };
    memcpy(to, from, USUAL_LINE);
    if (size > USUAL_LINE)
        memcpy(to + USUAL_LINE, from + USUAL_LINE, size - USUAL_LINE);
}

static inline void bytes_append_string(byte_vec *buffer, const char *text)
{
    bytes_append(buffer, text, strlen(text));
}

enum { U64_DIGITS = 20 };

/* The number of decimal digits. */
static inline size_t number_width(uint64_t number)
{
    size_t digits = 1;
    for (uint64_t bound = 10; digits < U64_DIGITS && number >= bound; bound *= 10)
        digits++;
    return digits;
}

/* Appends a number in decimal, right-aligned in `width` columns. */
void bytes_append_number(byte_vec *buffer, uint64_t number, size_t width);
/* These two append a number in binary, little-endian. */
void bytes_append_u32(byte_vec *buffer, uint32_t number);

static inline void bytes_append_u64(byte_vec *buffer, uint64_t word)
{
    word = load_u64((const uint8_t *)&word); /* a byte swap, where there is one, is its own inverse */
    bytes_append(buffer, &word, sizeof word);
}

void bytes_append_repeated(byte_vec *buffer, uint8_t byte, size_t count);
__attribute__((format(printf, 2, 3))) void bytes_printf(byte_vec *buffer, const char *format, ...);

/* Removes the first `count` bytes. */
void bytes_drop(byte_vec *buffer, size_t count);

/* The contents as a C string, valid until the buffer next grows. */
const char *bytes_string(byte_vec *buffer);

/* Takes the first line off `text`, without its LF. False when nothing is left. */
bool slice_next_line(struct slice *text, struct slice *line);

/* The start of the line that holds `at`, no further back than `floor`. */
static inline size_t line_start(const uint8_t *text, size_t floor, size_t at, uint8_t terminator)
{
    const uint8_t *found = memrchr(text + floor, terminator, at - floor);
    return found ? (size_t)(found - text) + 1 : floor;
}

/* The offset after the terminator of the line that holds `at`, or `end`. */
static inline size_t line_after(const uint8_t *text, size_t at, size_t end, uint8_t terminator)
{
    const uint8_t *found = memchr(text + at, terminator, end - at);
    return found ? (size_t)(found - text) + 1 : end;
}

/* How lines end: in `terminator`, with one or two CRs before it too if `crlf`. */
struct line_ending {
    uint8_t terminator;
    bool crlf;
};

/* Where the text of the line [start, after) stops and its ending begins. */
static inline size_t line_content_end(const uint8_t *text, size_t start, size_t after,
                                      struct line_ending ending)
{
    after -= after > start && text[after - 1] == ending.terminator;
    if (!ending.crlf || after == start || text[after - 1] != '\r')
        return after;
    return after - 1 - (after - 1 > start && text[after - 2] == '\r');
}

/* Takes the first line off a text that is not empty, without its ending. */
static inline struct slice slice_take_line(struct slice *text, struct line_ending ending)
{
    size_t after = line_after(text->bytes, 0, text->size, ending.terminator);
    struct slice line = {text->bytes, line_content_end(text->bytes, 0, after, ending)};
    *text = (struct slice){text->bytes + after, text->size - after};
    return line;
}
