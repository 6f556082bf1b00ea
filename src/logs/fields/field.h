/* A field of a line: a key and its value. Both point into the line, and nothing is allocated. */
#pragma once

#include "logs/fields/level.h"

enum field_kind { FIELD_BARE, FIELD_STRING, FIELD_OBJECT, FIELD_ARRAY };

enum escape_style {
    ESCAPES_JSON,
    ESCAPES_GO, /* those, and \xHH, \UHHHHHHHH, \a, \v and \'. Python, nginx and Apache write some of them. */
    ESCAPES_DOUBLED, /* only "" for a quote, as in CSV */
};

struct field {
    struct slice key;   /* as written, without its quotes; empty in an array */
    struct slice value; /* the same for a string; all of the text of anything else */
    enum field_kind kind;
    bool key_has_escapes, value_has_escapes;
    uint8_t style; /* an escape_style */
};

/* A value as tests and rows see it: with no quotes and no escapes. */
struct field_value {
    struct slice text;
    enum field_kind kind;
    enum level level; /* if its place says what level it is, as for syslog's 3; else LEVEL_NONE */
    bool is_json;     /* it is a value of JSON other than a string */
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

/* Copies a string with its escapes read, as far as `capacity` allows, and returns the size of the copy. That
 * is never more than the string's own, and the rest of `out` may be written too. A bad escape stays as it is,
 * and half a surrogate pair becomes U+FFFD.
 */
size_t field_unescape(struct slice string, enum escape_style style, uint8_t *out, size_t capacity);

/* The same for a string of JSON, where both it and `out` have TEXT_PADDING after them. It is quicker if there
 * are many escapes, as when the string holds JSON. */
size_t field_unescape_padded(struct slice string, uint8_t *out);

/* Copies the field's value as it is read, and returns the size of the copy. `out` has room for it as it is
 * written. */
static inline size_t field_copy_value(const struct field *field, uint8_t *out)
{
    if (field->value_has_escapes)
        return field_unescape(field->value, field->style, out, field->value.size);
    memcpy(out, field->value.bytes, field->value.size);
    return field->value.size;
}

/* A bit for each of sixteen bytes that is one of these two. */
static inline unsigned field_marks_of(const uint8_t *at, char one, char other)
{
    typedef char sixteen __attribute__((vector_size(16)));
    sixteen bytes;
    memcpy(&bytes, at, sizeof bytes);
    sixteen marks = (sixteen)((bytes == one) | (bytes == other));
#ifdef __SSE2__
    return (unsigned)__builtin_ia32_pmovmskb128(marks);
#else
    /* The product has one bit of each byte in its top byte. */
    const uint64_t own_bits = UINT64_C(0x8040201008040201), ones = UINT64_C(0x0101010101010101);
    return (unsigned)((load_u64((const uint8_t *)&marks) & own_bits) * ones >> 56 |
                      (load_u64((const uint8_t *)&marks + 8) & own_bits) * ones >> 56 << 8);
#endif
}

/* The place of the first of two bytes among sixteen, or 16. */
static inline size_t field_first_of(const uint8_t *at, char one, char other)
{
    return (size_t)__builtin_ctz(field_marks_of(at, one, other) | 1U << 16);
}

/* As field_marks_of, for 64 bytes. */
static inline uint64_t field_wide_marks_of(const uint8_t *at, char one, char other)
{
    return field_marks_of(at, one, other) | field_marks_of(at + 16, one, other) << 16 |
           (uint64_t)(field_marks_of(at + 32, one, other) | field_marks_of(at + 48, one, other) << 16) << 32;
}

/* The first of two bytes in [at, end), or `end`. For the short distances within a line, it is quicker than a
 * call. */
static inline const uint8_t *field_find_either(const uint8_t *at, const uint8_t *end, char one, char other)
{
    for (; end - at >= 16; at += 16) {
        size_t mark = field_first_of(at, one, other);
        if (mark < 16)
            return at + mark;
    }
    while (at < end && *at != (uint8_t)one && *at != (uint8_t)other)
        at++;
    return at;
}

/* The `quote` that ends the string whose text starts at `at`, or NULL. */
static inline const uint8_t *field_quoted_end(const uint8_t *at, const uint8_t *end, char quote,
                                              bool *has_escapes)
{
    for (; (at = field_find_either(at, end, quote, '\\')) < end; at += 2) {
        if (*at != '\\')
            return at;
        if (end - at == 1)
            break;
        *has_escapes = true;
    }
    return NULL;
}

static inline const uint8_t *field_string_end(const uint8_t *at, const uint8_t *end, bool *has_escapes)
{
    return field_quoted_end(at, end, '"', has_escapes);
}

/* A copy of a slice that has just been written. The compiler would load both members at once, and that must
 * wait until their two stores have reached the cache. */
static inline struct slice slice_by_members(const struct slice *slice)
{
    const uint8_t *bytes = slice->bytes;
    size_t size = slice->size;
    __asm__("" : "+r"(bytes), "+r"(size));
    return (struct slice){bytes, size};
}
