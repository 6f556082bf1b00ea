/* Numbers as logs write them, compared exactly however many digits they have. */
#pragma once

#include "base/bytes.h"

/* It is 0.DIGITS times ten to the `exponent`. */
struct decimal {
    struct slice
        digits; /* from the first that is not 0 to the last, perhaps with the point; empty for zero */
    int64_t exponent;
    bool negative;
};

/* Takes a number off the start of `text`: digits with a sign, a point or an exponent, as in -1.5e3 or .5. It
 * points into the text. */
bool decimal_take(struct slice *text, struct decimal *number);

/* The same for a text that is one number and nothing else. */
static inline bool decimal_read(struct slice text, struct decimal *number)
{
    return decimal_take(&text, number) && text.size == 0;
}

/* Below, at or above 0, as with strcmp. */
int decimal_compare(const struct decimal *a, const struct decimal *b);

/* Takes the next digit's value off a number's `digits`. After the last, they are all 0. */
static inline unsigned decimal_next_digit(struct slice *digits)
{
    if (digits->size == 0)
        return 0;
    size_t length = 1 + (digits->bytes[0] == '.');
    *digits = slice_after(*digits, length);
    return digits->bytes[-1] - (unsigned)'0';
}
