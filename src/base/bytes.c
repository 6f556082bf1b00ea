#include "base/bytes.h"

#include <stdarg.h>
#include <stdio.h>

void bytes_append_number(byte_vec *buffer, uint64_t number, size_t width)
{
    enum { MOST_DIGITS = 20 };
    uint8_t digits[2 * MOST_DIGITS];
    size_t count = 0;
    do {
        digits[MOST_DIGITS - ++count] = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number);
    if (width > count)
        bytes_append_repeated(buffer, ' ', width - count);
    /* A copy of constant size is a few moves; an exact one would be a call. */
    vec_reserve(buffer, MOST_DIGITS);
    memcpy(buffer->items + buffer->count, digits + MOST_DIGITS - count, MOST_DIGITS);
    buffer->count += count;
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
    size_t after = line_after(text->bytes, 0, text->size, '\n');
    *line = (struct slice){text->bytes, after - (text->bytes[after - 1] == '\n')};
    text->bytes += after;
    text->size -= after;
    return true;
}
