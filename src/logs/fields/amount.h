/* An "amount" is a fixed-point number with 18 decimals. Amounts add exactly, so their sum does not depend on
 * the order. A duration is an amount of milliseconds. */
#pragma once

#include "logs/fields/decimal.h"

enum { AMOUNT_LIMBS = 3, AMOUNT_DECIMALS = 18 };

#define AMOUNT_BASE INT64_C(1000000000000000000)

/* Digits in AMOUNT_BASE, the fraction first. Only the last may be negative. A zeroed one is 0. */
struct amount {
    int64_t limbs[AMOUNT_LIMBS];
};

/* Converts a number, and drops any decimals after the 18th. False if it has over LIMIT_SUMMARY_DIGITS before
 * the point. */
bool amount_of_decimal(const struct decimal *number, struct amount *amount);

/* Reads a text that is one duration, such as 250ms, 1.5s or -1h30m. The units are ns, us, µs, ms, s, m, h and
 * d. */
bool amount_of_duration(struct slice text, struct amount *amount);

static inline void amount_add(struct amount *sum, const struct amount *more)
{
    int64_t carry = 0;
    for (size_t i = 0; i < AMOUNT_LIMBS; i++) {
        sum->limbs[i] += more->limbs[i] + carry;
        carry = i + 1 < AMOUNT_LIMBS && sum->limbs[i] >= AMOUNT_BASE;
        sum->limbs[i] -= carry * AMOUNT_BASE;
    }
}

static inline void amount_add_times(struct amount *sum, struct amount more, uint32_t times)
{
    for (; times; times /= 2) {
        struct amount same = more;
        if (times % 2)
            amount_add(sum, &more);
        if (times > 1)
            amount_add(&more, &same);
    }
}

/* The result is negative, zero or positive, as strcmp's is. */
static inline int amount_compare(const struct amount *a, const struct amount *b)
{
    for (size_t i = AMOUNT_LIMBS; i-- > 0;)
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] < b->limbs[i] ? -1 : 1;
    return 0;
}

/* Appends the amount divided by `divisor`, rounded to three decimals, without trailing zeroes. A half is
 * rounded away from 0. The divisor must be from 1 to AMOUNT_BASE. */
void amount_append(byte_vec *out, const struct amount *amount, uint64_t divisor);

/* Rounds the amount to three significant digits, and returns a code for that. Codes sort as their amounts
 * do. */
int32_t amount_round(const struct amount *amount);
void amount_append_rounded(byte_vec *out, int32_t code);
