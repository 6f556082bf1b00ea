#include "base/bytes.h"

#include "base/ascii.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

void bytes_append_number(byte_vec *buffer, uint64_t number, size_t width)
{
    size_t count = number_width(number);
    if (width > count)
        bytes_append_repeated(buffer, ' ', width - count);
    vec_reserve(buffer, U64_DIGITS);
    uint8_t *digits = buffer->items + buffer->count;
    buffer->count += count;
    /* Taking two digits at a time halves the chain of divisions. */
    for (; count >= 2; number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        digits[--count] = (uint8_t)('0' + pair % 10);
        digits[--count] = (uint8_t)('0' + pair / 10);
    }
    if (count)
        digits[0] = (uint8_t)('0' + number);
}

void bytes_append_repeated(byte_vec *buffer, uint8_t byte, size_t count)
{
    vec_reserve(buffer, count + 1);
    memset(buffer->items + buffer->count, byte, count);
    buffer->count += count;
}

void bytes_printf(byte_vec *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    vec_reserve(buffer, size + 1);
    va_start(arguments, format);
    vsnprintf((char *)buffer->items + buffer->count, size + 1, format, arguments);
    va_end(arguments);
    buffer->count += size;
}

void bytes_drop(byte_vec *buffer, size_t count)
{
    buffer->count -= count;
    if (count && buffer->count)
        memmove(buffer->items, buffer->items + count, buffer->count);
}

const char *bytes_string(byte_vec *buffer)
{
    vec_reserve(buffer, 1);
    buffer->items[buffer->count] = '\0';
    return (const char *)buffer->items;
}

bool slice_next_line(struct slice *text, struct slice *line)
{
    if (text->size == 0)
        return false;
    *line = slice_take_line(text, (struct line_ending){'\n'});
    return true;
}

void bytes_append_u32(byte_vec *buffer, uint32_t number)
{
    for (size_t i = 0; i < sizeof number; i++)
        vec_push(buffer, (uint8_t)(number >> 8 * i));
}

bool words_next(const char **words, struct slice *word)
{
    if (!*words || !**words)
        return false;
    const char *end = strchrnul(*words, ' ');
    *word = (struct slice){(const uint8_t *)*words, (size_t)(end - *words)};
    *words = *end ? end + 1 : end;
    return true;
}

bool words_have(const char *words, struct slice word)
{
    for (struct slice each; words_next(&words, &each);)
        if (slice_equals(word, each))
            return true;
    return false;
}

char *slice_string(struct slice text)
{
    return memcpy(memory_zeroed(text.size + 1, 1), text.bytes, text.size);
}

bool slice_equals_caseless(struct slice text, const char *word)
{
    return text.size == strlen(word) && strncasecmp((const char *)text.bytes, word, text.size) == 0;
}

struct slice slice_trimmed(struct slice text, const char *before, const char *after)
{
    while (text.size && ascii_among(text.bytes[0], before))
        text = slice_after(text, 1);
    while (text.size && ascii_among(text.bytes[text.size - 1], after))
        text.size--;
    return text;
}
