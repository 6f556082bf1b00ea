/* A field of a line: a key and its value. Both point into the line, and nothing is allocated. */
#pragma once

#include "logs/fields/find_bytes.h"
#include "logs/fields/level.h"

enum field_kind { FIELD_BARE, FIELD_STRING, FIELD_OBJECT, FIELD_ARRAY };

enum escape_style {
    ESCAPES_JSON,
    /* JSON's, and \xHH, \UHHHHHHHH, \a, \v and \'. Python, nginx and Apache write some of them. */
    ESCAPES_GO,
    ESCAPES_DOUBLED, /* only "" for a quote, as in CSV */
};

struct field {
    struct slice key;   /* as written, without its quotes; empty in an array */
    struct slice value; /* a string as written, without its quotes; all of the text of anything else */
    enum field_kind kind;
    bool key_has_escapes, value_has_escapes;
    uint8_t style; /* an escape_style */
};

/* A value as tests and tables see it: with no quotes and no escapes. */
struct field_value {
    struct slice text;
    enum field_kind kind;
    enum level level; /* the level that it means in its context, as for syslog's 3; or LEVEL_NONE */
    bool is_json;     /* it is a JSON value other than a string */
};

/* The ways in which logs say that there is no value. */
static inline bool field_value_is_nothing(struct slice text)
{
    return text.size == 0 || slice_equals(text, slice_of("-")) || slice_equals(text, slice_of("null"));
}

static inline enum level field_value_level(const struct field_value *value)
{
    return value->level ? value->level : level_of(value->text);
}

/* Copies a string with its escapes decoded, as far as `capacity` allows, and returns the size of the copy.
 * That is never more than the string's own size. The rest of `out` may be overwritten too. A bad escape stays
 * as it is, and half a surrogate pair becomes U+FFFD. */
size_t field_unescape(struct slice string, enum escape_style style, uint8_t *out, size_t capacity);

/* The same for a JSON string, where both it and `out` have TEXT_PADDING after them. It is quicker if there
 * are many escapes, as when the string holds JSON. */
size_t field_unescape_padded(struct slice string, uint8_t *out);

/* Copies the field's value with its escapes decoded, and returns the size of the copy. `out` must have room
 * for the value as it is written. */
static inline size_t field_copy_value(const struct field *field, uint8_t *out)
{
    if (field->value_has_escapes)
        return field_unescape(field->value, field->style, out, field->value.size);
    memcpy(out, field->value.bytes, field->value.size);
    return field->value.size;
}

/* Copies a slice that has just been written, one member at a time. The compiler would load both at once, and
 * such a load stalls until the two stores have reached the cache. */
static inline struct slice slice_by_members(const struct slice *slice)
{
    const uint8_t *bytes = slice->bytes;
    size_t size = slice->size;
    __asm__("" : "+r"(bytes), "+r"(size));
    return (struct slice){bytes, size};
}
