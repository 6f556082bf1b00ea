#include "logs/fields/decimal.h"

#include "base/ascii.h"

enum { MOST_EXPONENT_DIGITS = 15 };

static const uint8_t *skip_digits(const uint8_t *at, const uint8_t *end)
{
    while (at < end && ascii_is_digit(*at))
        at++;
    return at;
}

static const uint8_t *skip_sign(const uint8_t *at, const uint8_t *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at + (at < end && (*at == '-' || *at == '+'));
}

/* Reads an exponent at `at`, and returns what follows it; or `at` itself if there is none. */
static const uint8_t *read_exponent(const uint8_t *at, const uint8_t *end, int64_t *exponent)
{
    bool negative;
    if (at == end || (*at | 0x20) != 'e')
        return at;
    const uint8_t *digit = skip_sign(at + 1, end, &negative);
    const uint8_t *after = skip_digits(digit, end);
    if (after == digit || after - digit > MOST_EXPONENT_DIGITS)
        return at;
    for (; digit < after; digit++)
        *exponent = 10 * *exponent + (negative ? '0' - *digit : *digit - '0');
    return after;
}

bool decimal_take(struct slice *text, struct decimal *number)
{
    const uint8_t *end = text->bytes + text->size;
    const uint8_t *first = skip_sign(text->bytes, end, &number->negative);
    const uint8_t *point = skip_digits(first, end);
    const uint8_t *last = point < end && *point == '.' ? skip_digits(point + 1, end) : point;
    if (point == first && last <= point + 1)
        return false;
    int64_t exponent = 0;
    const uint8_t *after = read_exponent(last, end, &exponent);
    while (first < last && *first <= '0')
        first++;
    while (last > first && last[-1] <= '0')
        last--;
    number->digits = (struct slice){first, (size_t)(last - first)};
    number->exponent = first < last ? exponent + (point - first) + (first > point) : 0;
    number->negative &= first < last;
    *text = (struct slice){after, (size_t)(end - after)};
    return true;
}

static int compare_magnitudes(const struct decimal *a, const struct decimal *b)
{
    struct slice left = a->digits;
    struct slice right = b->digits;
    if (left.size && right.size && a->exponent != b->exponent)
        return a->exponent < b->exponent ? -1 : 1;
    while (left.size && right.size) {
        int order = (int)decimal_next_digit(&left) - (int)decimal_next_digit(&right);
        if (order)
            return order;
    }
    return (left.size > 0) - (right.size > 0);
}

int decimal_compare(const struct decimal *a, const struct decimal *b)
{
    if (a->negative != b->negative)
        return a->negative ? -1 : 1;
    return a->negative ? compare_magnitudes(b, a) : compare_magnitudes(a, b);
}
