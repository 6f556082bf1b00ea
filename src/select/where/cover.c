/* Text that a line must have to pass a test, so that most lines need never be parsed. It must allow for every
 * way to write the same key or value. */
#include "base/ascii.h"
#include "logs/fields/sources/line_level.h"
#include "logs/fields/split_line.h"
#include "select/where/test.h"

/* A cover's "selectivity" is a guess at how many lines it rules out: a key may be on every line, and a value
 * is only on some. */
enum { NO_COVER = 0, SELECTIVITY_OF_KEY = 1, SELECTIVITY_OF_LEVEL = 2, SELECTIVITY_OF_VALUE = 10 };

/* Covers each way to write a number. Without an exponent, 500 has "500" and 0.05 has ".05". With one, the
 * significant digits come before it, with a point anywhere among them. */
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
    return SELECTIVITY_OF_VALUE + length;
}

static size_t cover_text(struct slice text, const struct field_cover *field, byte_vec *pattern)
{
    struct slice part = cover_plain_part(text);
    /* An array's text may have been gathered from several places, and so not be in the line. */
    if (part.size == 0 || text.bytes[0] == '[')
        return NO_COVER;
    cover_add_literal(pattern, part);
    if (part.bytes + part.size == text.bytes + text.size && ascii_is_word(part.bytes[part.size - 1]) &&
        !field->may_end_in_a_word) {
        pattern->count--;
        bytes_append_string(pattern, "\\b|");
    }
    return SELECTIVITY_OF_VALUE + part.size;
}

static size_t cover_level(const struct field_set *fields, const struct test *test, struct field_cover *field,
                          byte_vec *pattern)
{
    if (test->is_number || test->accepts & ORDER_UNLIKE ||
        (fields->from_groups | fields->from_formats) >> test->field & 1)
        return NO_COVER;
    unsigned levels = 0;
    for (enum level level = LEVEL_TRACE; level <= LEVEL_FATAL; level++)
        if (test->accepts & order_by_sign((int)level - (int)test->level))
            levels |= 1U << level;
    line_level_cover(levels, field);
    bytes_append(pattern, field->signs.items, field->signs.count);
    return SELECTIVITY_OF_LEVEL;
}

/* Covers the value if that is possible, and else the signs that the line has the field. */
static size_t cover_value(const struct field_set *fields, const struct test *test, struct field_cover *field,
                          byte_vec *pattern)
{
    size_t selectivity = NO_COVER;
    if (test->level)
        return cover_level(fields, test, field, pattern);
    if (test->kind == TEST_COMPARE && test->accepts == ORDER_EQUAL && !test->is_duration &&
        !test->is_network && !test->is_class)
        selectivity =
            test->is_number ? cover_number(&test->number, pattern) : cover_text(test->text, field, pattern);
    if (selectivity != NO_COVER || field->lacks_signs)
        return selectivity;
    bytes_append(pattern, field->signs.items, field->signs.count);
    return SELECTIVITY_OF_KEY;
}

/* A cover must allow for each source that may give the field. False if one offers none. */
static bool ask_sources(const struct field_set *fields, size_t number, struct field_cover *field)
{
    for (unsigned rest = fields->sources[number]; rest; rest &= rest - 1) {
        const struct field_source *source = field_sources[__builtin_ctz(rest)];
        if (!source->cover || !source->cover(fields, number, field))
            return false;
    }
    return true;
}

static size_t cover_field(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    struct field_cover field = {0};
    size_t selectivity =
        ask_sources(fields, test->field, &field) ? cover_value(fields, test, &field, pattern) : NO_COVER;
    if (selectivity != NO_COVER)
        bytes_append(pattern, field.escapes.items, field.escapes.count);
    vec_free(&field.signs);
    vec_free(&field.escapes);
    return selectivity;
}

/* Appends alternatives, each with a bar after it, and returns their selectivity. It appends nothing if that
 * is NO_COVER. `or` needs a cover of each operand, and `and` takes the best of them. */
static size_t cover(const struct field_set *fields, const struct test *test, byte_vec *pattern)
{
    size_t start = pattern->count;
    size_t selectivity = NO_COVER;
    switch (test->kind) {
    case TEST_ANY:
        selectivity = SIZE_MAX;
        for (const struct test *operand = test->first; operand && selectivity != NO_COVER;
             operand = operand->next)
            selectivity = size_min(selectivity, cover(fields, operand, pattern));
        pattern->count = selectivity == NO_COVER ? start : pattern->count;
        return selectivity;
    case TEST_ALL:
        for (const struct test *operand = test->first; operand; operand = operand->next) {
            byte_vec own = {0};
            size_t own_selectivity = cover(fields, operand, &own);
            if (own_selectivity > selectivity) {
                pattern->count = start;
                bytes_append(pattern, own.items, own.count);
                selectivity = own_selectivity;
            }
            vec_free(&own);
        }
        return selectivity;
    case TEST_NOT:
        return NO_COVER;
    default:
        return cover_field(fields, test, pattern);
    }
}

bool test_cover_of_values(const struct test_tree *tree, bool for_records, byte_vec *patterns)
{
    const struct intern *values = tree->root->one_of;
    struct field_cover field = {0};
    /* A level may be implied by a line's format, and then has no text to look for. */
    bool is_known =
        tree->root->field != tree->fields.level && ask_sources(&tree->fields, tree->root->field, &field);
    for (size_t i = 0; is_known && i < values->keys.count; i++) {
        struct slice part = cover_plain_part(values->keys.items[i]);
        is_known = part.size > 0;
        cover_add_literal(patterns, part);
        vec_last(patterns) = '\n';
    }
    bytes_append_string(&field.escapes, for_records ? SPLIT_LINE_SIGNS : "");
    if (field.escapes.count && values->keys.count) {
        bytes_append(patterns, field.escapes.items, field.escapes.count);
        vec_last(patterns) = '\n';
    }
    vec_free(&field.signs);
    vec_free(&field.escapes);
    return is_known;
}

enum cover_kind test_cover(const struct test_tree *tree, bool for_records, byte_vec *pattern)
{
    size_t selectivity = cover(&tree->fields, tree->root, pattern);
    if (selectivity == NO_COVER)
        return COVER_NONE;
    bytes_append_string(pattern, for_records ? SPLIT_LINE_SIGNS : "");
    pattern->count--; /* the last bar */
    return selectivity >= SELECTIVITY_OF_VALUE ? COVER_BY_VALUES : COVER_BY_NAMES;
}
