#include "logs/fields/logfmt.h"

#include "base/ascii.h"

static bool is_in_a_key(uint8_t byte)
{
    return ascii_is_word(byte) || byte == '.' || byte == '-' || byte == '@' || byte >= 0x80;
}

static const uint8_t *word_end(const uint8_t *at, const uint8_t *end)
{
    while (at < end && ' ' < *at)
        at++;
    return at;
}

/* It goes from one equals sign to the next, and looks back for the key. */
bool logfmt_next(struct slice *text, struct field *field)
{
    const uint8_t *end = text->bytes + text->size;
    for (const uint8_t *equals = text->bytes;
         equals < end && (equals = memchr(equals, '=', (size_t)(end - equals))); equals++) {
        const uint8_t *key = equals;
        while (key > text->bytes && is_in_a_key(key[-1]))
            key--;
        if (key == equals || (key > text->bytes && key[-1] > ' '))
            continue;
        const uint8_t *value = equals + 1;
        *field = (struct field){.key = {key, (size_t)(equals - key)}};
        const uint8_t *quote =
            value < end && *value == '"' ? field_string_end(value + 1, end, &field->value_has_escapes) : NULL;
        const uint8_t *after = word_end(quote ? quote : value, end);
        field->kind = quote ? FIELD_STRING : FIELD_BARE;
        field->value = quote ? (struct slice){value + 1, (size_t)(quote - value - 1)}
                             : (struct slice){value, (size_t)(after - value)};
        field->value_has_escapes &= quote != NULL;
        *text = (struct slice){after, (size_t)(end - after)};
        return true;
    }
    *text = (struct slice){end, 0};
    return false;
}

bool logfmt_find(struct slice line, struct slice key, struct field *field)
{
    while (logfmt_next(&line, field))
        if (slice_equals(field->key, key))
            return true;
    return false;
}

bool logfmt_starts(struct slice line)
{
    size_t size = 0;
    while (size < line.size && is_in_a_key(line.bytes[size]))
        size++;
    return size > 0 && size < line.size && line.bytes[size] == '=';
}
