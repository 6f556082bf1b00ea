#include "report/table/sort_key.h"

#include "logs/time/stamp.h"

enum sort_class { SORTS_AS_LEVEL, SORTS_AS_AMOUNT, SORTS_AS_TIME, SORTS_AS_TEXT, SORTS_LAST };

struct sort_column sort_column_named(struct slice name)
{
    bool is_descending = slice_starts_with(name, "-");
    name = slice_after(name, is_descending);
    return (struct sort_column){name, is_descending, level_key_is_known(name),
                                slice_equals(name, slice_of("time"))};
}

static void append_big_endian(byte_vec *key, uint64_t number, unsigned bytes)
{
    vec_reserve(key, bytes);
    while (bytes--)
        key->items[key->count++] = (uint8_t)(number >> 8 * bytes);
}

static void invert_bytes(byte_vec *key, size_t from)
{
    for (size_t at = from; at < key->count; at++)
        key->items[at] = (uint8_t)~key->items[at];
}

/* Appends the sign, the exponent, and the digits with a 0 after them. A small exponent shares the sign's
 * byte. */
static void append_number(byte_vec *key, const struct decimal *number)
{
    enum { ZERO = 0x80, TINY = 0x81, USUAL = 0xc0, HUGE = 0xff, USUAL_EXPONENTS = 60 };
    size_t start = key->count;
    if (number->digits.size == 0) {
        vec_push(key, ZERO);
        return;
    }
    if (llabs(number->exponent) <= USUAL_EXPONENTS) {
        vec_push(key, (uint8_t)(USUAL + number->exponent));
    } else {
        vec_push(key, number->exponent < 0 ? TINY : HUGE);
        append_big_endian(key, (uint64_t)number->exponent, sizeof number->exponent);
    }
    vec_reserve(key, number->digits.size + 1);
    for (struct slice digits = number->digits; digits.size;)
        key->items[key->count++] = (uint8_t)(1 + decimal_next_digit(&digits));
    key->items[key->count++] = 0;
    if (number->negative)
        invert_bytes(key, start);
}

/* A duration sorts as its number of milliseconds. */
static bool append_duration(byte_vec *key, struct slice text)
{
    bool is_negative = slice_starts_with(text, "-");
    struct amount amount;
    if (!amount_of_duration(text, &amount) ||
        (is_negative && !amount_of_duration(slice_after(text, 1), &amount)))
        return false;
    uint8_t digits[AMOUNT_LIMBS * AMOUNT_DECIMALS];
    struct decimal number;
    for (size_t place = 0; place < sizeof digits; place++) {
        int64_t *limb = &amount.limbs[place / AMOUNT_DECIMALS];
        digits[sizeof digits - 1 - place] = (uint8_t)('0' + *limb % 10);
        *limb /= 10;
    }
    decimal_read((struct slice){digits, sizeof digits}, &number);
    number.exponent -= AMOUNT_DECIMALS;
    number.negative = is_negative;
    append_number(key, &number);
    return true;
}

/* A NUL is followed by 0xff, and two NULs end the text. */
static void append_text(byte_vec *key, struct slice text)
{
    vec_reserve(key, 2 * text.size + 2);
    for (size_t at = 0; at < text.size; at++)
        if (!(key->items[key->count++] = text.bytes[at]))
            key->items[key->count++] = UINT8_MAX;
    append_big_endian(key, 0, 2);
}

static enum sort_class append_value(byte_vec *key, const struct sort_column *column,
                                    const struct field_value *value, struct instant time)
{
    enum { SECONDS_BYTES = 5 }; /* 17,000 years either side of 1970 */
    enum level level = column->is_level ? field_value_level(value) : LEVEL_NONE;
    struct decimal number;
    if (level) {
        vec_push(key, (uint8_t)level);
        return SORTS_AS_LEVEL;
    }
    if (decimal_read(value->text, &number) &&
        !(instant_is_known(time) && stamp_scan_epoch(value->text, &(struct stamp){0}))) {
        append_number(key, &number);
        return SORTS_AS_AMOUNT;
    }
    if (append_duration(key, value->text))
        return SORTS_AS_AMOUNT;
    if (!instant_is_known(time)) {
        append_text(key, value->text);
        return SORTS_AS_TEXT;
    }
    append_big_endian(key, (uint64_t)time.seconds + (UINT64_C(1) << (8 * SECONDS_BYTES - 1)), SECONDS_BYTES);
    append_big_endian(key, (uint64_t)time.nanoseconds, sizeof time.nanoseconds);
    return SORTS_AS_TIME;
}

void sort_key_append(byte_vec *key, const struct sort_column *column, const struct field_value *value,
                     struct instant time)
{
    size_t start = key->count;
    vec_push(key, SORTS_LAST);
    if (!value || field_value_is_nothing(value->text))
        return;
    enum sort_class class = append_value(key, column, value, time);
    key->items[start] = (uint8_t) class;
    if (column->is_descending)
        invert_bytes(key, start + 1);
}
