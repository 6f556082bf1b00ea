/* Numbers as logs write them, compared exactly however many digits they have. */
#pragma once

#include "base/bytes.h"

/* The number 0.DIGITS times ten to the `exponent`. */
struct decimal {
    struct slice
        /* from the first digit that is not 0 to the last, perhaps with the point among them; empty for
         * zero */
        digits;
    int64_t exponent;
    bool negative;
};

/* Takes a number off the start of `text`: digits with an optional sign, point and exponent, as in -1.5e3 or
 * .5. The result points into the text. */
bool decimal_take(struct slice *text, struct decimal *number);

/* The same for a text that is one number and nothing else. */
static inline bool decimal_read(struct slice text, struct decimal *number)
{
    return decimal_take(&text, number) && text.size == 0;
}

/* The result is negative, zero or positive, as strcmp's is. */
int decimal_compare(const struct decimal *a, const struct decimal *b);

/* Takes the next digit off a number's `digits`, and returns its value. After the last digit it returns 0. */
static inline unsigned decimal_next_digit(struct slice *digits)
{
    if (digits->size == 0)
        return 0;
    size_t length = 1 + (digits->bytes[0] == '.');
    *digits = slice_after(*digits, length);
    return digits->bytes[-1] - (unsigned)'0';
}
