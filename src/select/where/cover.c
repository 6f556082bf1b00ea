/* Text that a line must have to pass a test, so that most lines need never be parsed. It must allow for every
 * way to write the same key or value. */
#include "base/ascii.h"
#include "select/where/test.h"

/* A guess at how few lines a cover lets through: a key may be on them all, and a value is on some. */
enum { NO_COVER = 0, WORTH_OF_A_KEY = 1, WORTH_OF_A_LEVEL = 2, WORTH_OF_A_VALUE = 10 };

static size_t add_literal(byte_vec *pattern, struct slice text)
{
    for (size_t i = 0; i < text.size; i++)
        if (ascii_is_word(text.bytes[i]) || text.bytes[i] >= 0x80)
            vec_push(pattern, text.bytes[i]);
        else
            bytes_printf(pattern, "\\x%02x", text.bytes[i]);
    vec_push(pattern, '|');
    return text.size;
}

/* The longest part that only \u could spell in another way. */
static struct slice plain_part(struct slice text)
{
    struct slice longest = {text.bytes, 0};
    for (size_t start = 0, end = 0; end <= text.size; end++) {
        if (end < text.size && text.bytes[end] >= ' ' && !ascii_among(text.bytes[end], "\"\\/"))
            continue;
        if (end - start > longest.size)
            longest = (struct slice){text.bytes + start, end - start};
        start = end + 1;
    }
    return longest;
}

/* Of a path, only the last key that could not be an index in an array is sure to be there. */
static size_t cover_key(const struct field_set *fields, size_t field, byte_vec *pattern)
{
    struct slice name = fields->paths.names[field];
    while (name.size && (ascii_is_digit(name.bytes[name.size - 1]) || name.bytes[name.size - 1] == '.'))
        name.size--;
    size_t start = line_start(name.bytes, 0, name.size, '.');
    struct slice key = plain_part((struct slice){name.bytes + start, name.size - start});
    if ((fields->level | fields->from_groups) >> field & 1 || key.size == 0)
        return NO_COVER;
    if (fields->from_access_log >> field & 1)
        add_literal(pattern, slice_of(ACCESS_LOG_SIGN));
    add_literal(pattern, key);
    return WORTH_OF_A_KEY;
}

/* With no exponent, 500 has "500" and 0.05 has ".05". With one, the significant digits come before it, with a
 * point anywhere. */
static size_t cover_number(const struct decimal *number, byte_vec *pattern)
{
    enum { LONGEST_SPELT = 40 };
    if (number->digits.size == 0 || number->digits.size > LONGEST_SPELT ||
        llabs(number->exponent) > LONGEST_SPELT)
        return NO_COVER;
    size_t length = 0;
    struct slice digits = number->digits;
    for (int64_t place = number->exponent > 0 ? number->exponent : 0; place > 0 || digits.size;
         place--, length++)
        bytes_printf(pattern, "%s%u", place == 0 ? "\\." : "",
                     place > number->exponent ? 0 : decimal_next_digit(&digits));
    vec_push(pattern, '|');
    for (digits = number->digits; digits.size;) {
        bytes_printf(pattern, "%u", decimal_next_digit(&digits));
        bytes_append_string(pattern, digits.size ? "\\.?" : "[0.]*[eE][-+0-9]|");
    }
    return WORTH_OF_A_VALUE + length;
}

/* No letter follows a value, unless it is a group or a level's letter. */
static size_t cover_text(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    struct slice part = plain_part(test->text);
    if (part.size == 0)
        return NO_COVER;
    add_literal(pattern, part);
    if (part.bytes + part.size == test->text.bytes + test->text.size &&
        ascii_is_word(part.bytes[part.size - 1]) &&
        !((fields->level | fields->from_groups) >> test->field & 1)) {
        pattern->count--;
        bytes_append_string(pattern, "\\b|");
    }
    return WORTH_OF_A_VALUE + part.size;
}

/* Under a key it may also be a letter or a number. JSON with such a key is let through, since its shape is as
 * quick to read. */
static size_t cover_level(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    if (test->is_number || test->accepts & ORDER_UNLIKE || fields->from_groups)
        return NO_COVER;
    for (enum level level = LEVEL_TRACE; level <= LEVEL_FATAL; level++)
        if (test->accepts & (level < test->level   ? ORDER_LESS
                             : level > test->level ? ORDER_GREATER
                                                   : ORDER_EQUAL))
            level_append_spellings(pattern, level);
    for (size_t i = 0; i < COUNT_OF(fields->level_keys); i++) {
        struct slice key = fields->paths.names[fields->level_keys[i]];
        bytes_printf(pattern, "%.*s(\"|=\"?([0-9]+|[A-Z])\\b)|", (int)key.size, key.bytes);
    }
    return WORTH_OF_A_LEVEL;
}

static size_t cover_comparison(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    size_t worth = NO_COVER;
    if (test->level)
        return cover_level(fields, test, pattern);
    if (test->accepts == ORDER_EQUAL && !test->is_duration) {
        if (test->is_number)
            worth = cover_number(&test->number, pattern);
        else
            worth = cover_text(fields, test, pattern);
    }
    return worth != NO_COVER ? worth : cover_key(fields, test->field, pattern);
}

/* Appends alternatives, each with a bar after it, unless it returns NO_COVER as their worth. */
static size_t cover(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    size_t start = pattern->count;
    size_t worth = NO_COVER;
    switch (test->kind) {
    case TEST_ANY:
        worth = SIZE_MAX;
        for (const struct test *part = test->first; part && worth != NO_COVER; part = part->next)
            worth = size_min(worth, cover(fields, part, pattern));
        pattern->count = worth == NO_COVER ? start : pattern->count;
        return worth;
    case TEST_ALL:
        for (const struct test *part = test->first; part; part = part->next) {
            byte_vec own = {0};
            size_t own_worth = cover(fields, part, &own);
            if (own_worth > worth) {
                pattern->count = start;
                bytes_append(pattern, own.items, own.count);
                worth = own_worth;
            }
            vec_free(&own);
        }
        return worth;
    case TEST_NOT:
        return NO_COVER;
    case TEST_COMPARE:
        return cover_comparison(fields, test, pattern);
    default:
        return cover_key(fields, test->field, pattern);
    }
}

bool test_cover(const struct test_tree *tree, byte_vec *pattern)
{
    if (cover(&tree->fields, tree->root, pattern) == NO_COVER)
        return false;
    bytes_append_string(pattern, "\\\\u");
    return true;
}
