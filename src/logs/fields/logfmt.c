#include "logs/fields/logfmt.h"

#include "base/ascii.h"

enum role { PLAIN, SPACE, OPENER, CLOSER, OTHER_MARK };

/* Any control byte counts as a space: auditd, for one, also separates its pairs with 0x1d. */
/* clang-format off */
static const uint8_t roles[256] = {
    [0 ... ' '] = SPACE,
    ['('] = OPENER, ['['] = OPENER, ['{'] = OPENER, ['<'] = OPENER,
    [')'] = CLOSER, [']'] = CLOSER, ['}'] = CLOSER, ['>'] = CLOSER,
    ['='] = OTHER_MARK, ['"'] = OTHER_MARK, ['\''] = OTHER_MARK,
};
/* clang-format on */

static bool follows_a_word(const struct pair_scanner *scanner, const uint8_t *at)
{
    return at > scanner->start && (ascii_is_word(at[-1]) || at[-1] >= 0x80 || at[-1] == '\\');
}

static bool may_start_a_key(const struct pair_scanner *scanner, const uint8_t *at)
{
    return at == scanner->start || roles[at[-1]] == SPACE || roles[at[-1]] == OPENER ||
           (at[-1] == '\'' && !follows_a_word(scanner, at - 1));
}

/* A key may have brackets of its own, as a[0] has. */
static const uint8_t *key_start(const struct pair_scanner *scanner, const uint8_t *equals)
{
    const uint8_t *key = equals;
    for (size_t depth = 0; key > scanner->start; key--) {
        enum role role = roles[key[-1]];
        if (role == CLOSER)
            depth++;
        else if (role != PLAIN && (role != OPENER || depth-- == 0))
            break;
    }
    return key;
}

static bool spend(struct pair_scanner *scanner, const uint8_t *from, const uint8_t *to)
{
    scanner->budget -= size_min(scanner->budget, (size_t)(to - from));
    return scanner->budget > 0;
}

/* What follows the bracket that closes the one at `at`, or NULL if none does. */
static const uint8_t *after_brackets(struct pair_scanner *scanner, const uint8_t *at)
{
    const uint8_t *start = at;
    for (size_t depth = 0; scanner->budget && at && at < scanner->end; at += at != NULL) {
        if (*at == '"')
            at = field_string_end(at + 1, scanner->end, &(bool){false});
        else if (*at == '(' || *at == '[' || *at == '{')
            depth++;
        else if ((*at == ')' || *at == ']' || *at == '}') && --depth == 0)
            return at + 1;
        if (!at)
            break;
    }
    spend(scanner, start, scanner->end);
    return NULL;
}

/* Whether a closing bracket that the value did not open ends the value. It does if the line opened it shortly
 * before, or if nothing but punctuation follows. */
static bool ends_the_value(const struct pair_scanner *scanner, const uint8_t *value, const uint8_t *closer)
{
    enum { LONGEST_REACH = 512, MOST_MARKS = 4 };
    uint8_t opener = *closer == ')' ? '(' : *closer - 2;
    if (*closer == '>' && closer > value &&
        memrchr(closer - size_min((size_t)(closer - value), LONGEST_REACH), '<',
                size_min((size_t)(closer - value), LONGEST_REACH)))
        return false;
    const uint8_t *floor = value - size_min((size_t)(value - scanner->start), LONGEST_REACH);
    size_t depth = 0;
    for (const uint8_t *at = value; at-- > floor; depth += *at == *closer)
        if (*at == opener && depth-- == 0)
            return true;
    const uint8_t *at = closer;
    while (*closer != '>' && at < scanner->end && at - closer < MOST_MARKS && ascii_among(*at, ")]},;:.'\""))
        at++;
    return at > closer && (at == scanner->end || roles[*at] == SPACE);
}

/* Reads a value with no quotes. Returns whether there may be pairs inside it. */
static bool read_bare_value(struct pair_scanner *scanner, const uint8_t *value, struct field *field)
{
    const uint8_t *at = value;
    bool has_brackets = false;
    size_t quotes[2] = {0, 0};
    for (;;) {
        while (at < scanner->end && roles[*at] == PLAIN)
            at++;
        if (at == scanner->end || roles[*at] == SPACE ||
            (roles[*at] == CLOSER && spend(scanner, value, at) && ends_the_value(scanner, value, at)))
            break;
        quotes[0] += *at == '"';
        quotes[1] += *at == '\'';
        has_brackets |= roles[*at] == OPENER;
        const uint8_t *after = roles[*at] == OPENER && *at != '<' ? after_brackets(scanner, at) : NULL;
        at = after ? after : at + 1;
    }
    while (at > value && (at[-1] == ',' || at[-1] == ';' || (at[-1] == '"' && quotes[0]-- % 2) ||
                          (at[-1] == '\'' && quotes[1]-- % 2)))
        at--;
    field->value = slice_between(value, at);
    return has_brackets;
}

/* Programs that do not escape write C:\temp, and those that do write C:\\temp. */
static bool starts_as_a_windows_path(const uint8_t *at, const uint8_t *end)
{
    return end - at > 3 && ascii_is_letter(at[0]) && at[1] == ':' && at[2] == '\\' && at[3] != '\\';
}

static bool read_quoted_value(struct pair_scanner *scanner, const uint8_t *opener, struct field *field)
{
    const uint8_t *end = scanner->end;
    const uint8_t *text = opener + 1;
    bool has_escapes = false;
    if (opener == end || (*opener != '"' && *opener != '\'') || (*opener == '\'' && !scanner->budget))
        return false;
    const uint8_t *closer = starts_as_a_windows_path(text, end)
                                ? memchr(text, *opener, (size_t)(end - text))
                                : field_quoted_end(text, end, (char)*opener, &has_escapes);
    /* A single quote before a letter is an apostrophe, and closes nothing. */
    while (closer && *closer == '\'' && end - closer > 1 && ascii_is_letter(closer[1]))
        closer = field_quoted_end(closer + 1, end, '\'', &has_escapes);
    if (!closer) {
        spend(scanner, opener, end);
        return false;
    }
    field->value = slice_between(text, closer);
    field->kind = FIELD_STRING;
    field->value_has_escapes = has_escapes;
    return true;
}

static void read_value(struct pair_scanner *scanner, const uint8_t *equals, struct field *field)
{
    bool is_quoted = read_quoted_value(scanner, equals + 1, field);
    bool may_have_pairs = is_quoted ? equals[1] == '\'' : read_bare_value(scanner, equals + 1, field);
    const uint8_t *after = field->value.bytes + field->value.size + is_quoted;
    scanner->is_nested = equals < scanner->outer_end;
    scanner->outer_end = scanner->is_nested ? scanner->outer_end : after;
    scanner->at = may_have_pairs && spend(scanner, equals, after) ? field->value.bytes : after;
}

/* This jumps from one equals sign or double quote to the next, and looks back for the key. */
bool logfmt_next(struct pair_scanner *scanner, struct field *field)
{
    const uint8_t *end = scanner->end;
    for (const uint8_t *at = scanner->at; (at = field_find_either(at, end, '=', '"')) < end; at++) {
        *field = (struct field){.style = ESCAPES_GO};
        const uint8_t *start = *at == '"' ? at : key_start(scanner, at);
        field->key = slice_between(start, at);
        if (*at == '"') {
            const uint8_t *closer =
                follows_a_word(scanner, at) ? NULL : field_string_end(at + 1, end, &field->key_has_escapes);
            if (!closer)
                continue;
            at = closer;
            if (end - closer == 1 || closer[1] != '=')
                continue;
            field->key = slice_between(start + 1, at++);
        }
        if (field->key.size && may_start_a_key(scanner, start)) {
            read_value(scanner, at, field);
            return true;
        }
    }
    scanner->at = end;
    return false;
}

bool logfmt_find(struct slice line, struct slice key, struct field *field)
{
    for (struct pair_scanner scanner = logfmt_scan(line); logfmt_next(&scanner, field);)
        if (!scanner.is_nested && slice_equals(field->key, key))
            return true;
    return false;
}

struct field logfmt_value_at(struct slice line, const uint8_t *at)
{
    struct pair_scanner scanner = logfmt_scan(line);
    struct field field = {.style = ESCAPES_GO};
    if (!read_quoted_value(&scanner, at, &field))
        read_bare_value(&scanner, at, &field);
    return field;
}

bool logfmt_starts(struct slice line)
{
    size_t size = 0;
    while (size < line.size && (ascii_is_word(line.bytes[size]) || line.bytes[size] >= 0x80 ||
                                ascii_among(line.bytes[size], ".-@")))
        size++;
    return size > 0 && size < line.size && line.bytes[size] == '=';
}
