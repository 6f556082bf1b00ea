#include "logs/fields/amount.h"

#include "base/limits.h"

/* A rounded amount's code is its count of digits, decimals included, times this, plus its first three
 * digits. */
enum { CODES_OF_A_LENGTH = 1000 };

enum { SHOWN_DECIMALS = 3, MOST_DIGITS = AMOUNT_LIMBS * AMOUNT_DECIMALS + 2 };

/* clang-format off */
static const int64_t powers[AMOUNT_DECIMALS + 1] = {
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000,
    1000000000000, 10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000,
    AMOUNT_BASE};
/* clang-format on */

static void negate(struct amount *amount)
{
    int64_t borrow = 0;
    for (size_t i = 0; i < AMOUNT_LIMBS; i++) {
        amount->limbs[i] = -amount->limbs[i] - borrow;
        borrow = i + 1 < AMOUNT_LIMBS && amount->limbs[i] < 0;
        amount->limbs[i] += borrow * AMOUNT_BASE;
    }
}

/* Makes the amount positive, and returns whether it was negative. */
static bool take_sign(struct amount *amount)
{
    bool negative = amount->limbs[AMOUNT_LIMBS - 1] < 0;
    if (negative)
        negate(amount);
    return negative;
}

bool amount_of_decimal(const struct decimal *number, struct amount *amount)
{
    struct slice digits = number->digits;
    *amount = (struct amount){0};
    if (digits.size && number->exponent > LIMIT_SUMMARY_DIGITS)
        return false;
    for (int64_t place = number->exponent + AMOUNT_DECIMALS; digits.size && place-- > 0;)
        amount->limbs[(uint32_t)place / AMOUNT_DECIMALS] +=
            decimal_next_digit(&digits) * powers[(uint32_t)place % AMOUNT_DECIMALS];
    if (number->negative)
        negate(amount);
    return true;
}

/* A unit of `factor` times ten to the `exponent` milliseconds. */
struct unit {
    const char *name;
    unsigned factor;
    int exponent;
};

static const struct unit *take_unit(struct slice *text)
{
    /* Both the micro sign and the Greek letter are in use. */
    static const struct unit units[] = {{"ms", 1, 0},       {"s", 1, 3},        {"us", 1, -3},
                                        {"\u00b5s", 1, -3}, {"\u03bcs", 1, -3}, {"ns", 1, -6},
                                        {"m", 6, 4},        {"h", 36, 5},       {"d", 864, 5}};
    for (const struct unit *unit = units; text->size && unit < units + COUNT_OF(units); unit++) {
        if (text->bytes[0] == (uint8_t)unit->name[0] && slice_starts_with(*text, unit->name)) {
            *text = (struct slice){text->bytes + strlen(unit->name), text->size - strlen(unit->name)};
            return unit;
        }
    }
    return NULL;
}

bool amount_of_duration(struct slice text, struct amount *amount)
{
    enum { MOST_PARTS = 8 };
    bool negative = text.size && text.bytes[0] == '-';
    text = slice_after(text, negative);
    *amount = (struct amount){0};
    for (size_t parts = 0; text.size || !parts; parts++) {
        struct decimal number;
        struct amount part;
        const struct unit *unit = NULL;
        if (parts == MOST_PARTS || !decimal_take(&text, &number) || number.negative ||
            !(unit = take_unit(&text)))
            return false;
        number.exponent += unit->exponent;
        if (number.exponent > AMOUNT_DECIMALS || !amount_of_decimal(&number, &part))
            return false;
        amount_add_times(amount, part, unit->factor);
    }
    if (negative)
        negate(amount);
    return true;
}

/* `digits` are values, not characters, and the last `decimals` of them come after the point. */
static void append_digits(byte_vec *out, bool negative, const uint8_t *digits, size_t count, size_t decimals)
{
    size_t point = count - decimals;
    size_t first = 0;
    while (first + 1 < point && !digits[first])
        first++;
    while (count > point && !digits[count - 1])
        count--;
    if (negative && (count > first + 1 || digits[first]))
        vec_push(out, '-');
    for (size_t i = first; i < count; i++) {
        if (i == point)
            vec_push(out, '.');
        vec_push(out, (uint8_t)('0' + digits[i]));
    }
}

void amount_append(byte_vec *out, const struct amount *amount, uint64_t divisor)
{
    struct amount size = *amount;
    bool negative = take_sign(&size);
    uint8_t digits[MOST_DIGITS] = {0};
    for (size_t i = 0, at = MOST_DIGITS; i < AMOUNT_LIMBS; i++)
        for (size_t end = i + 1 < AMOUNT_LIMBS ? at - AMOUNT_DECIMALS : 0; at > end; size.limbs[i] /= 10)
            digits[--at] = (uint8_t)(size.limbs[i] % 10);
    uint64_t remainder = 0;
    for (size_t i = 0; i < MOST_DIGITS; i++) {
        remainder = 10 * remainder + digits[i];
        digits[i] = (uint8_t)(remainder / divisor);
        remainder %= divisor;
    }
    size_t count = MOST_DIGITS - AMOUNT_DECIMALS + SHOWN_DECIMALS;
    if (digits[count] >= 5)
        for (size_t i = count - 1; ++digits[i] == 10; i--)
            digits[i] = 0;
    append_digits(out, negative, digits, count, SHOWN_DECIMALS);
}

int32_t amount_round(const struct amount *amount)
{
    enum { KEPT = 4 }; /* three digits, and one to round by */
    struct amount size = *amount;
    bool negative = take_sign(&size);
    size_t top = AMOUNT_LIMBS - 1;
    while (top > 0 && !size.limbs[top])
        top--;
    int64_t limb = size.limbs[top];
    if (limb == 0)
        return 0;
    /* 1233 / 4096 is near enough to log10(2). */
    size_t length = (size_t)(64 - __builtin_clzll((uint64_t)limb)) * 1233 >> 12;
    length += limb >= powers[length];
    int64_t first = length >= KEPT
                        ? limb / powers[length - KEPT]
                        : limb * powers[KEPT - length] +
                              (top ? size.limbs[top - 1] / powers[AMOUNT_DECIMALS - KEPT + length] : 0);
    int32_t digits = (int32_t)(first + 5) / 10;
    int32_t code = CODES_OF_A_LENGTH * (int32_t)(top * AMOUNT_DECIMALS + length) + digits;
    code += digits == 1000 ? 100 : 0; /* 999.5 becomes the 100 of the next length */
    return negative ? -code : code;
}

void amount_append_rounded(byte_vec *out, int32_t code)
{
    enum { MORE_DECIMALS = 3 };
    uint8_t digits[MOST_DIGITS + MORE_DECIMALS] = {0};
    size_t first = MOST_DIGITS - (size_t)(abs(code) / CODES_OF_A_LENGTH);
    for (int i = 3, rest = abs(code); i-- > 0; rest /= 10)
        digits[first + (size_t)i] = (uint8_t)(rest % 10);
    append_digits(out, code < 0, digits, sizeof digits, AMOUNT_DECIMALS + MORE_DECIMALS);
}
