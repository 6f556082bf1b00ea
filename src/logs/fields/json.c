#include "logs/fields/json.h"

#include "base/ascii.h"
#include "base/limits.h"

enum { LONGEST_ESCAPED_KEY = 256 };

static inline const uint8_t *skip_spaces(const uint8_t *at, const uint8_t *end)
{
    while (at < end && *at <= ' ' && ascii_is_space(*at))
        at++;
    return at;
}

/* Each of these returns what follows the thing at `at`, or NULL if that is broken. */
static inline const uint8_t *skip_mark(const uint8_t *at, const uint8_t *end, uint8_t mark)
{
    at = skip_spaces(at, end);
    return at < end && *at == mark ? at + 1 : NULL;
}

static inline const uint8_t *read_string(const uint8_t *at, const uint8_t *end, struct slice *text,
                                         bool *has_escapes)
{
    const uint8_t *quote = field_string_end(at, end, has_escapes);
    if (!quote)
        return NULL;
    *text = (struct slice){at, (size_t)(quote - at)};
    return quote + 1;
}

static const uint8_t *skip_container(const uint8_t *at, const uint8_t *end)
{
    bool has_escapes = false;
    for (size_t depth = 0; at < end; at++) {
        if (*at == '"' && !(at = field_string_end(at + 1, end, &has_escapes)))
            return NULL;
        /* The scanner's own container is one level. */
        if ((*at == '{' || *at == '[') && ++depth == LIMIT_JSON_DEPTH)
            return NULL;
        if ((*at == '}' || *at == ']') && --depth == 0)
            return at + 1;
    }
    return NULL;
}

/* A number or a word, which something must follow: at the end of the text it may have been cut short. */
static const uint8_t *skip_bare(const uint8_t *at, const uint8_t *end)
{
    const uint8_t *start = at;
    while (at < end && (ascii_is_word(*at) || *at == '.' || *at == '-' || *at == '+'))
        at++;
    return at > start && at < end && (*at == ',' || *at == '}' || *at == ']' || ascii_is_space(*at)) ? at
                                                                                                     : NULL;
}

static inline const uint8_t *read_value(const uint8_t *at, const uint8_t *end, struct field *field)
{
    if ((at = skip_spaces(at, end)) == end)
        return NULL;
    field->kind = *at == '"'   ? FIELD_STRING
                  : *at == '{' ? FIELD_OBJECT
                  : *at == '[' ? FIELD_ARRAY
                               : FIELD_BARE;
    if (field->kind == FIELD_STRING)
        return read_string(at + 1, end, &field->value, &field->value_has_escapes);
    const uint8_t *after = field->kind == FIELD_BARE ? skip_bare(at, end) : skip_container(at, end);
    field->value = (struct slice){at, after ? (size_t)(after - at) : 0};
    return after;
}

bool json_next(struct json_scanner *scanner, struct field *field)
{
    const uint8_t *end = scanner->end;
    const uint8_t *at = skip_mark(scanner->at, end, scanner->expected);
    *field = (struct field){.key = {end, 0}};
    if (at && !scanner->is_array && (at = skip_mark(at, end, '"')) &&
        (at = read_string(at, end, &field->key, &field->key_has_escapes)))
        at = skip_mark(at, end, ':');
    at = at ? read_value(at, end, field) : NULL;
    scanner->at = at ? at : end;
    scanner->expected = ',';
    return at != NULL;
}

bool json_find(struct slice container, struct slice path, struct field *field)
{
    struct json_scanner scanner = json_scan(container);
    for (size_t index = 0; json_next(&scanner, field); index++) {
        uint8_t spelling[LONGEST_ESCAPED_KEY];
        struct slice key = field->key;
        if (scanner.is_array) {
            uint8_t *digit = spelling + sizeof spelling;
            for (size_t rest = index; rest || digit == spelling + sizeof spelling; rest /= 10)
                *--digit = (uint8_t)('0' + rest % 10);
            key = (struct slice){digit, (size_t)(spelling + sizeof spelling - digit)};
        } else if (field->key_has_escapes && key.size <= sizeof spelling) {
            key = (struct slice){spelling, field_unescape(key, spelling, sizeof spelling)};
        }
        if (key.size > path.size || memcmp(key.bytes, path.bytes, key.size) != 0)
            continue;
        if (key.size == path.size)
            return true;
        struct slice rest = {path.bytes + key.size + 1, path.size - key.size - 1};
        if (path.bytes[key.size] == '.' && field->kind >= FIELD_OBJECT &&
            json_find(field->value, rest, field))
            return true;
    }
    return false;
}

struct slice json_in_line(struct slice line)
{
    enum { MOST_TRIES = 8 };
    const uint8_t *end = line.bytes + line.size;
    if (line.size && line.bytes[0] == '{')
        return line;
    while (end > line.bytes && (ascii_is_space(end[-1]) || end[-1] == 0))
        end--;
    /* The prefix may have braces of its own. */
    const uint8_t *at = line.bytes;
    for (size_t tries = 0; tries < MOST_TRIES && at < end && end[-1] == '}'; tries++, at++) {
        if (!(at = memchr(at, '{', (size_t)(end - at))))
            break;
        if (skip_container(at, end) == end)
            return (struct slice){at, (size_t)(end - at)};
    }
    return (struct slice){end, 0};
}
