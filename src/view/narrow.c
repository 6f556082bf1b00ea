#include "view/narrow.h"

#include "base/ascii.h"
#include "logs/time/calendar.h"

#define WILDCARD "<*>"

static bool can_add_a_test(const struct question *question, struct error *error)
{
    return !question->start->search.query.inverted ||
           error_set(error, "-v inverts the whole test, so nothing can be added to it");
}

/* Appends a byte in a form that every dialect takes literally. */
static void append_literal(byte_vec *pattern, uint8_t byte)
{
    if (ascii_among(byte, "+?(){}|<"))
        bytes_printf(pattern, "[%c]", byte);
    else if (byte == '\0')
        vec_push(pattern, '.');
    else
        bytes_printf(pattern, "%s%c", ascii_among(byte, "\\.*[^$") ? "\\" : "", byte);
}

bool narrow_to_template(const struct question *question, struct slice template, word_vec *words,
                        struct error *error)
{
    if (question->start->dialect == DIALECT_FIXED || question->start->edits)
        return error_set(error, "a template cannot be made a pattern under -F or --fuzzy");
    if (!can_add_a_test(question, error))
        return false;
    byte_vec pattern = {0};
    struct slice rest = slice_take_line(&template, (struct line_ending){'\n', true});
    vec_push(&pattern, '^');
    /* A wildcard may be empty, and a space beside it is then missing too. Spaces at the end do not count. */
    while (rest.size) {
        struct slice gap = rest;
        bool has_wildcard = false;
        for (; slice_starts_with(rest = slice_trimmed(rest, " \t", ""), WILDCARD); has_wildcard = true)
            rest = slice_after(rest, strlen(WILDCARD));
        if (has_wildcard)
            bytes_append_string(&pattern, ".*");
        else if (rest.size)
            bytes_append(&pattern, gap.bytes, gap.size - rest.size);
        if (rest.size) {
            append_literal(&pattern, rest.bytes[0]);
            rest = slice_after(rest, 1);
        }
    }
    words_add(words, "--and");
    words_add(words, "%s\\s*$", bytes_string(&pattern));
    vec_free(&pattern);
    return true;
}

static void append_test_word(byte_vec *test, struct slice word, bool is_name)
{
    bool is_plain = word.size && !(is_name && slice_equals_caseless(word, "not"));
    for (size_t at = 0; at < word.size; at++)
        is_plain &= ascii_is_letter(word.bytes[at]) || ascii_is_digit(word.bytes[at]) ||
                    ascii_among(word.bytes[at], "._-/@");
    bytes_append_string(test, is_plain ? "" : "\"");
    for (size_t at = 0; at < word.size; at++)
        bytes_printf(test, "%s%c", ascii_among(word.bytes[at], "\"\\") ? "\\" : "", word.bytes[at]);
    bytes_append_string(test, is_plain ? "" : "\"");
}

bool narrow_to_value(const struct question *question, struct slice name, struct slice value, word_vec *words,
                     struct error *error)
{
    if (!can_add_a_test(question, error))
        return false;
    if (value.size && memchr(value.bytes, '\0', value.size))
        return error_set(error, "a value with a NUL cannot be put in a command");
    byte_vec test = {0};
    append_test_word(&test, name, true);
    vec_push(&test, '=');
    append_test_word(&test, value, false);
    words_add(words, "--where");
    words_add(words, "%s", bytes_string(&test));
    vec_free(&test);
    return true;
}

static void add_moment(word_vec *words, const char *option, int64_t seconds)
{
    byte_vec text = {0};
    struct date_time time = date_time_of(seconds);
    date_time_append(&text, &time);
    words_add(words, "%s", option);
    words_add(words, "%s", bytes_string(&text));
    vec_free(&text);
}

/* A later option overrides an earlier one, and the first and last rows may reach past a range that is already
 * set. So that range's own bounds are kept there. */
void narrow_to_time(const struct question *question, struct time_rows rows, size_t row, word_vec *words)
{
    int64_t start = rows.start + (int64_t)row * rows.span;
    if (row > 0 || !question_has(question, "--since"))
        add_moment(words, "--since", start);
    if (row + 1 < rows.count || !question_has(question, "--until"))
        add_moment(words, "--until", start + rows.span);
}
