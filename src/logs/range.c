#include "logs/range.h"

#include "logs/scan.h"

#include <bsd/stdlib.h>

#define LONGEST_SPAN (INT64_C(10000) * 366 * DAY)

static struct scanner scanner_of(const char *text)
{
    return (struct scanner){(const uint8_t *)text, (const uint8_t *)text + strlen(text)};
}

bool span_parse(const char *text, int64_t *seconds)
{
    static const char units[] = "smhd";
    static const int lengths[] = {1, MINUTE, HOUR, DAY};
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 12 || !ascii_among((uint8_t)text[digits], units) || text[digits + 1])
        return false;
    *seconds = strtoll(text, NULL, 10) * lengths[strchr(units, text[digits]) - units];
    return *seconds <= LONGEST_SPAN;
}

static bool scan_time_of_day(struct scanner *scanner, struct date_time *time)
{
    if (!scan_short_number(scanner, &time->hour) || !scan_byte(scanner, ':') ||
        !scan_digits(scanner, 2, &time->minute) ||
        (scan_byte(scanner, ':') && !scan_digits(scanner, 2, &time->second)))
        return false;
    scan_fraction(scanner);
    scan_zone(scanner, time);
    return true;
}

static bool scan_written(struct scanner scanner, struct date_time today, struct date_time *time)
{
    struct scanner start = scanner;
    bool has_time = true;
    if (scan_month_name(&scanner, &time->month)) {
        while (scan_byte(&scanner, ' '))
            continue;
        if (!scan_short_number(&scanner, &time->day))
            return false;
        has_time = scan_byte(&scanner, ' ');
    } else if (scan_date(&scanner, '-', time)) {
        has_time = scan_byte(&scanner, ' ') || scan_byte(&scanner, 'T');
    } else {
        scanner = start;
        *time = today;
    }
    return (!has_time || scan_time_of_day(&scanner, time)) && scanner.at == scanner.end &&
           date_time_is_valid(time);
}

bool moment_parse(const char *text, instant now, struct moment *moment, struct error *error)
{
    struct calendar calendar = {0};
    int64_t midnight = floor_to(calendar_wall_clock(&calendar, now), DAY);
    int64_t ago;
    const char *fault = NULL;
    *moment = (struct moment){.given = true};
    if (text[0] == '@') {
        moment->time = strtonum(text + 1, -LONGEST_SPAN, LONGEST_SPAN, &fault);
    } else if (span_parse(text, &ago)) {
        moment->time = now - ago;
    } else if (strcmp(text, "today") == 0 || strcmp(text, "yesterday") == 0) {
        struct date_time day = date_time_of(midnight - (text[0] == 'y' ? DAY : 0));
        moment->time = calendar_resolve(&calendar, &day, now);
    } else if (scan_written(scanner_of(text), date_time_of(midnight), &moment->written)) {
        moment->yearless = moment->written.year == 0;
        moment->time = calendar_resolve(&calendar, &moment->written, now);
    } else {
        fault = text;
    }
    return !fault || error_set(error,
                               "'%s' is not a time; give one like 2015-10-18, '2015-10-18 18:05', "
                               "'Dec 10 07:00', 18:05, today, yesterday, 15m or @1445191500",
                               text);
}

struct time_range time_range_for(const struct moment *since, const struct moment *until, instant reference)
{
    struct calendar calendar = {0};
    struct time_range range = {NO_TIME + 1, INT64_MAX};
    if (since->given)
        range.since = since->yearless ? calendar_resolve(&calendar, &since->written, reference) : since->time;
    if (until->given)
        range.until = until->yearless ? calendar_resolve(&calendar, &until->written, reference) : until->time;
    if (until->yearless && since->given) {
        struct date_time end = until->written;
        end.year = (int)size_max((size_t)abs(date_time_of(range.since).year), 2) - 1;
        while (!date_time_is_valid(&end) ||
               (range.until = calendar_resolve(&calendar, &end, reference)) <= range.since)
            end.year++;
    }
    return range;
}
