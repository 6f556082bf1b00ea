/* A field of a line: a key and its value. Both point into the line, and nothing is allocated. */
#pragma once

#include "base/bytes.h"

enum field_kind { FIELD_BARE, FIELD_STRING, FIELD_OBJECT, FIELD_ARRAY };

struct field {
    struct slice key;   /* as written, without its quotes; empty in an array */
    struct slice value; /* the same for a string; all of the text of anything else */
    enum field_kind kind;
    bool key_has_escapes, value_has_escapes;
};

/* A value as tests and rows see it: with no quotes and no escapes. */
struct field_value {
    struct slice text;
    enum field_kind kind;
};

/* Copies a string with JSON's escapes read, as far as `capacity` allows, and returns the size of the copy.
 * That is never more than the string's own. A bad escape stays as it is, and half a surrogate pair becomes
 * U+FFFD. */
size_t field_unescape(struct slice string, uint8_t *out, size_t capacity);

/* The place of the first quote or backslash among sixteen bytes, or 16. */
static inline size_t field_first_mark(const uint8_t *at)
{
    typedef char sixteen __attribute__((vector_size(16)));
    sixteen bytes;
    memcpy(&bytes, at, sizeof bytes);
    sixteen marks = (sixteen)((bytes == '"') | (bytes == '\\'));
#ifdef __SSE2__
    return (size_t)__builtin_ctz((unsigned)__builtin_ia32_pmovmskb128(marks) | 1U << 16);
#else
    uint64_t first = load_u64((const uint8_t *)&marks);
    uint64_t second = load_u64((const uint8_t *)&marks + 8);
    return first ? (size_t)__builtin_ctzll(first) / 8 : second ? 8 + (size_t)__builtin_ctzll(second) / 8 : 16;
#endif
}

/* The quote that ends the string whose text starts at `at`, or NULL. */
static inline const uint8_t *field_string_end(const uint8_t *at, const uint8_t *end, bool *has_escapes)
{
    while (at < end) {
        if (end - at >= 16) {
            size_t mark = field_first_mark(at);
            if (mark == 16) {
                at += 16;
                continue;
            }
            at += mark;
        }
        if (*at == '"')
            return at;
        bool is_escape = *at == '\\' && end - at > 1;
        *has_escapes |= is_escape;
        at += 1 + is_escape;
    }
    return NULL;
}
