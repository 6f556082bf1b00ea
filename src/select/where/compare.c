#include "select/where/compare.h"

#include "base/ascii.h"
#include "logs/fields/sources/line_time.h"

void comparer_init(struct comparer *comparer, const struct test_tree *tree)
{
    *comparer = (struct comparer){
        tree, .matching = memory_zeroed(2 * tree->patterns.count + 1, sizeof(struct match_scratch *))};
}

void comparer_free(struct comparer *comparer, struct usage *usage)
{
    for (size_t i = 0; i < 2 * comparer->tree->patterns.count; i++) {
        if (comparer->matching[i])
            match_scratch_add_usage(comparer->matching[i], usage);
        match_scratch_free(comparer->matching[i]);
    }
    free(comparer->matching);
    vec_free(&comparer->text);
}

/* The value is searched as one line, so its terminator must be a byte that it lacks: NUL, or else LF. If it
 * has both, each NUL is replaced by a byte that is not UTF-8. */
static bool matches(struct comparer *comparer, const struct test *test, struct slice value)
{
    enum { STRAY_BYTE = 0xff };
    bool has_nul = memchr(value.bytes, 0, value.size);
    bool ends_in_lf = has_nul && !memchr(value.bytes, '\n', value.size);
    struct line_ending ending = {ends_in_lf ? '\n' : 0, false};
    vec_reserve(&comparer->text, value.size + 1 + 2 * TEXT_PADDING);
    uint8_t *text = memcpy(comparer->text.items + TEXT_PADDING, value.bytes, value.size);
    for (size_t at = 0; has_nul && !ends_in_lf && at < value.size; at++)
        text[at] = text[at] ? text[at] : STRAY_BYTE;
    text[value.size] = ending.terminator;

    struct match_scratch **scratch = &comparer->matching[2 * test->pattern + ends_in_lf];
    struct matches found = {0};
    if (!*scratch)
        *scratch = match_scratch_new(comparer->tree->patterns.items[test->pattern].matcher, ending);
    matcher_find(*scratch, text, (struct span){0, value.size + 1}, MATCH_COUNT, &found);
    comparer->gave_up |= found.gave_up;
    return found.line_count > 0;
}

static bool is_in_class(const struct test *test, struct slice status)
{
    return status.size == 3 && status.bytes[0] == test->text.bytes[0] && ascii_is_digit(status.bytes[1]) &&
           ascii_is_digit(status.bytes[2]);
}

static bool is_equal(struct comparer *comparer, const struct test *test, struct slice text)
{
    if (test->one_of)
        return intern_find(test->one_of, text.bytes, text.size) != INTERN_ABSENT;
    if ((test->is_network && network_has(&test->network, text)) ||
        (test->is_class && is_in_class(test, text)))
        return true;
    return test->pattern == NO_PATTERN ? slice_equals(text, test->text) : matches(comparer, test, text);
}

/* An `enum order`, or 0 unless both values are numbers, both levels or both durations. */
static unsigned order_by_amount(const struct test *test, const struct field_value *value)
{
    struct decimal number;
    struct amount duration;
    enum level level;
    if (test->is_number && decimal_read(value->text, &number))
        return order_by_sign(decimal_compare(&number, &test->number));
    if (test->level && (level = field_value_level(value)))
        return order_by_sign((int)level - (int)test->level);
    if (test->is_duration && amount_of_duration(value->text, &duration))
        return order_by_sign(amount_compare(&duration, &test->duration));
    return 0;
}

/* For a value that is not of the test's type: whether the user should be warned. Any two texts can be equal
 * or not, but "2500 differs from 2.5s" is probably a mistake. */
static bool is_incomparable(const struct test *test, struct slice text)
{
    if (field_value_is_nothing(text))
        return false;
    return test_is_an_order(test) || (test->level && !test->is_number) ||
           (test->is_duration && decimal_read(text, &(struct decimal){0})) ||
           (test->is_number && amount_of_duration(text, &(struct amount){0}));
}

static struct comparison compare_scalar(struct comparer *comparer, const struct test *test,
                                        const struct field_value *value)
{
    /* When both are quoted they are compared as text: "1.10" is a version, and "007" a code. */
    bool are_both_text =
        test->is_quoted && test->is_number && value->kind == FIELD_STRING && !test_is_an_order(test);
    unsigned order = are_both_text ? 0 : order_by_amount(test, value);
    if (order)
        return (struct comparison){test->accepts & order};
    return (struct comparison){!test_is_an_order(test) &&
                                   test->accepts &
                                       (is_equal(comparer, test, value->text) ? ORDER_EQUAL : ORDER_UNLIKE),
                               !are_both_text && is_incomparable(test, value->text)};
}

/* The first element that gives the `decisive` answer decides. An array also equals its own text. */
static struct comparison compare_array(struct comparer *comparer, const struct test *test,
                                       const struct field_value *array)
{
    bool decisive = !(test->accepts & ORDER_UNLIKE);
    struct comparison result = {!decisive};
    if (test->kind == TEST_COMPARE && slice_starts_with(test->text, "[") &&
        is_equal(comparer, test, array->text))
        return (struct comparison){decisive};
    struct json_scanner scanner = json_scan(array->text);
    byte_vec room = {0};
    for (struct field_value value; result.holds != decisive && json_next_element(&scanner, &room, &value);) {
        struct comparison own = compare_value(comparer, test, &value);
        result = (struct comparison){own.holds, own.holds != decisive &&
                                                    (result.is_incomparable || own.is_incomparable)};
    }
    vec_free(&room);
    return result;
}

static struct instant moment_of(struct comparer *comparer, const struct test *test)
{
    if (!test->moment.yearless)
        return test->moment.time;
    if (comparer->dated != test)
        comparer->dated_time =
            time_range_for(&test->moment, &(struct moment){0}, comparer->span, instant_now().seconds).since;
    comparer->dated = test;
    return comparer->dated_time;
}

static enum order order_of_times(struct instant a, struct instant b)
{
    return instant_before(a, b) ? ORDER_LESS : instant_before(b, a) ? ORDER_GREATER : ORDER_EQUAL;
}

/* A time in the hour that daylight saving repeats has two readings, and the test holds if it does for
 * either. */
struct comparison compare_instant(struct comparer *comparer, const struct test *test, struct instant time)
{
    struct instant later = {time.seconds + time.ambiguity, time.nanoseconds, 0};
    struct instant moment = moment_of(comparer, test);
    return (struct comparison){test->accepts &
                               (order_of_times(time, moment) | order_of_times(later, moment))};
}

struct comparison compare_time(struct comparer *comparer, const struct test *test,
                               struct field_reader *reader, const struct field_value *value)
{
    bool is_an_amount = order_by_amount(test, value) ||
                        (test->is_duration && decimal_read(value->text, &(struct decimal){0}) &&
                         !stamp_scan_epoch(value->text, &(struct stamp){0}));
    struct instant time = is_an_amount ? NO_TIME : line_time_of(reader);
    return instant_is_known(time) ? compare_instant(comparer, test, time)
                                  : compare_value(comparer, test, value);
}

struct comparison compare_value(struct comparer *comparer, const struct test *test,
                                const struct field_value *value)
{
    return (value->kind == FIELD_ARRAY ? compare_array : compare_scalar)(comparer, test, value);
}
