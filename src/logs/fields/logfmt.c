#include "logs/fields/logfmt.h"

#include "base/ascii.h"

/* The equals sign after the key at `at`, or NULL. */
static const uint8_t *key_end(const uint8_t *at, const uint8_t *end)
{
    const uint8_t *start = at;
    while (at < end && (ascii_is_word(*at) || *at == '.' || *at == '-' || *at == '@' || *at >= 0x80))
        at++;
    return at > start && at < end && *at == '=' ? at : NULL;
}

static const uint8_t *word_end(const uint8_t *at, const uint8_t *end)
{
    while (at<end && * at> ' ')
        at++;
    return at;
}

bool logfmt_next(struct slice *text, struct field *field)
{
    const uint8_t *end = text->bytes + text->size;
    for (const uint8_t *at = text->bytes; at<end; at = *at> ' ' ? word_end(at, end) : at + 1) {
        const uint8_t *equals = key_end(at, end);
        if (!equals)
            continue;
        const uint8_t *value = equals + 1;
        *field = (struct field){.key = {at, (size_t)(equals - at)}};
        const uint8_t *quote =
            value < end && *value == '"' ? field_string_end(value + 1, end, &field->value_has_escapes) : NULL;
        at = word_end(quote ? quote : value, end);
        field->kind = quote ? FIELD_STRING : FIELD_BARE;
        field->value = quote ? (struct slice){value + 1, (size_t)(quote - value - 1)}
                             : (struct slice){value, (size_t)(at - value)};
        field->value_has_escapes &= quote != NULL;
        *text = (struct slice){at, (size_t)(end - at)};
        return true;
    }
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
    return key_end(line.bytes, line.bytes + line.size) != NULL;
}
