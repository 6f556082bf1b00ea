/* Reading the fields of a date or a time. A function that fails may have moved the scanner. */
#pragma once

#include "base/ascii.h"
#include "base/bytes.h"
#include "logs/calendar.h"

struct scanner {
    const uint8_t *at, *end;
};

static inline uint32_t scan_peek(const struct scanner *scanner)
{
    return scanner->at < scanner->end ? *scanner->at : 0;
}

static inline bool scan_byte(struct scanner *scanner, char byte)
{
    bool found = scanner->at < scanner->end && *scanner->at == (uint8_t)byte;
    scanner->at += found;
    return found;
}

static inline bool scan_digits(struct scanner *scanner, int count, int *value)
{
    if (scanner->end - scanner->at < count)
        return false;
    const uint8_t *at = scanner->at;
    unsigned number = 0;
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        if (!ascii_is_digit(at[i]))
            return false;
        number = number * 10 + at[i] - '0';
    }
    scanner->at = at + count;
    *value = (int)number;
    return true;
}

/* One or two digits. */
bool scan_short_number(struct scanner *scanner, int *value);
bool scan_month_name(struct scanner *scanner, int *month);

/* YYYY-MM-DD, with any separator. */
static inline bool scan_date(struct scanner *scanner, char separator, struct date_time *time)
{
    return scan_digits(scanner, 4, &time->year) && time->year > 0 && scan_byte(scanner, separator) &&
           scan_digits(scanner, 2, &time->month) && scan_byte(scanner, separator) &&
           scan_digits(scanner, 2, &time->day);
}

/* Passes over a fraction of a second, if there is one. */
static inline void scan_fraction(struct scanner *scanner)
{
    if (scanner->end - scanner->at < 2 || (*scanner->at != '.' && *scanner->at != ',') ||
        !ascii_is_digit(scanner->at[1]))
        return;
    do {
        scanner->at++;
    } while (ascii_is_digit(scan_peek(scanner)));
}

/* Z, +02:00, +0200 or +02, or after a space UTC, GMT or a whole offset. Reads nothing if there is none. */
void scan_zone(struct scanner *scanner, struct date_time *time);
