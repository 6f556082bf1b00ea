#include "logs/time/moment.h"

#include "logs/time/stamp.h"

#define LONGEST_SPAN (INT64_C(10000) * 366 * DAY)

enum { MOST_SPAN_DIGITS = 12 };

static bool scan_count(struct scanner *scanner, int64_t *count)
{
    size_t digits = scan_count_digits(scanner, MOST_SPAN_DIGITS + 1);
    *count = 0;
    for (size_t i = 0; i < digits; i++)
        *count = *count * 10 + (*scanner->at++ - '0');
    return digits > 0 && digits <= MOST_SPAN_DIGITS;
}

/* Reads a unit, and returns its length in seconds, or 0. */
static int64_t scan_unit(struct scanner *scanner)
{
    static const struct {
        char word[8], short_word[4];
        int seconds;
    } units[] = {{"second", "sec", 1},
                 {"minute", "min", MINUTE},
                 {"hour", "hr", HOUR},
                 {"day", "day", DAY},
                 {"week", "wk", 7 * DAY}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (scan_text(scanner, units[i].word) || scan_text(scanner, units[i].short_word))
            scan_byte(scanner, 's');
        else if (!scan_byte(scanner, (uint8_t)units[i].word[0]))
            continue;
        return ascii_is_letter(scan_peek(scanner, 0)) ? 0 : units[i].seconds;
    }
    return 0;
}

static bool scan_span(struct scanner *scanner, int64_t *seconds)
{
    *seconds = 0;
    do {
        int64_t count = 1;
        if (!scan_text(scanner, "an ") && !scan_text(scanner, "a ") && !scan_count(scanner, &count))
            return false;
        scan_spaces(scanner);
        int64_t unit = scan_unit(scanner);
        *seconds += count * unit;
        if (unit == 0 || *seconds > LONGEST_SPAN)
            return false;
        scan_spaces(scanner);
    } while (ascii_is_digit(scan_peek(scanner, 0)));
    return true;
}

bool span_parse(const char *text, int64_t *seconds)
{
    struct scanner scanner = scanner_of(slice_of(text));
    return scan_span(&scanner, seconds) && scanner.at == scanner.end;
}

/* 15m, -15m or 15 minutes ago. */
static bool read_ago(struct scanner scanner, struct instant now, struct instant *time)
{
    int64_t ago = 0;
    scan_byte(&scanner, '-');
    if (!scan_text(&scanner, "now") && !scan_span(&scanner, &ago))
        return false;
    scan_text(&scanner, "ago");
    /* A log that writes whole seconds dates a line from the start of its second, so the fraction is
     * dropped. */
    *time = (struct instant){now.seconds - ago, ago ? 0 : now.nanoseconds, 0};
    return scanner.at == scanner.end;
}

/* Reads the seconds since 1970 after an @. A number too large for that is read in the smaller unit that a log
 * would mean. */
static bool read_seconds(struct scanner scanner, struct instant *time)
{
    bool is_negative = scan_byte(&scanner, '-');
    (void)(is_negative || scan_byte(&scanner, '+'));
    *time = (struct instant){0};
    if (!scan_count(&scanner, &time->seconds) || time->seconds > LONGEST_SPAN)
        return false;
    if (!is_negative && scan_byte(&scanner, '.'))
        time->nanoseconds = scan_nanoseconds(&scanner);
    time->seconds *= is_negative ? -1 : 1;
    return scanner.at == scanner.end;
}

/* Whether the timestamp is the rest of the text, apart from a zone's name. */
static bool ends_after_stamp(struct scanner scanner, struct stamp *stamp)
{
    scan_spaces(&scanner);
    if (!stamp->names_a_zone && scanner_rest(&scanner).size == stamp->zone_name_size)
        scanner.at = scanner.end;
    return scanner.at == scanner.end && date_time_is_valid(&stamp->time);
}

/* Reads "today" or "yesterday", with or without a clock; or a clock alone. */
static bool read_named_day(struct scanner scanner, int64_t today, struct stamp *stamp)
{
    bool is_yesterday = scan_text(&scanner, "yesterday");
    bool has_day = is_yesterday || scan_text(&scanner, "today");
    stamp_clear(stamp, FORM_CUSTOM);
    stamp->time = date_time_of(today - (is_yesterday ? DAY : 0));
    if (has_day && scanner.at == scanner.end)
        return true;
    if (has_day && !scan_spaces(&scanner))
        return false;
    scan_text(&scanner, "at ");
    return stamp_scan_clock(&scanner, stamp) && ends_after_stamp(scanner, stamp);
}

static bool read_written(struct slice text, int64_t today, struct stamp *stamp)
{
    struct scanner scanner = scanner_of(text);
    if (stamp_scan(text, stamp) || stamp_scan_epoch(text, stamp))
        return ends_after_stamp((struct scanner){text.bytes + stamp->size, scanner.end}, stamp);
    stamp_clear(stamp, FORM_CUSTOM);
    if (stamp_scan_date(&scanner, stamp) && stamp->form != FORM_LOGCAT && scanner.at == scanner.end)
        return date_time_is_valid(&stamp->time);
    return read_named_day(scanner_of(text), today, stamp);
}

bool moment_parse(const char *argument, struct instant now, struct moment *moment, struct error *error)
{
    struct calendar calendar = {0};
    /* What is pasted from a log may bring its brackets and spaces. */
    struct scanner scanner = scanner_of(slice_trimmed(slice_of(argument), " \t[\"", " \t\r\n]\""));
    struct stamp stamp;
    *moment = (struct moment){.given = true};
    if (scan_byte(&scanner, '@') ? read_seconds(scanner, &moment->time)
                                 : read_ago(scanner, now, &moment->time))
        return true;
    int64_t today = floor_to(calendar_wall_clock(&calendar, now.seconds), DAY);
    bool good = read_written(scanner_rest(&scanner), today, &stamp);
    enum zone_meaning zone = good ? stamp_resolve_zone(&stamp, &calendar) : ZONE_NONE;
    if (!good || (stamp.zone_name_size && zone == ZONE_NONE))
        return error_set(error,
                         "'%s' is not a time; give one like 2015-10-18, '2015-10-18 18:05', "
                         "'Dec 10 07:00', 18:05, today, yesterday, 15m or @1445191500",
                         argument);
    moment->written = stamp.time;
    moment->yearless = stamp.time.year == 0;
    moment->has_ambiguous_zone = zone == ZONE_AMBIGUOUS;
    moment->time = calendar_resolve(&calendar, &stamp.time, now.seconds);
    return true;
}

/* February 29th may be eight years off. */
enum { YEARS_TO_A_LEAP_DAY = 8, LAST_YEAR = 9999 };

static int year_of(int64_t seconds)
{
    int year = date_time_of(seconds).year;
    return year < 1 ? 1 : year > LAST_YEAR ? LAST_YEAR : year;
}

static struct instant nearest_to(struct calendar *calendar, struct date_time written, struct time_range span,
                                 int64_t now)
{
    int64_t after_tomorrow = floor_to(calendar_wall_clock(calendar, now), DAY) + 2 * DAY;
    struct instant best = calendar_resolve(calendar, &written, now);
    int64_t least_distance = INT64_MAX;
    int last_year = year_of(span.until.seconds) + YEARS_TO_A_LEAP_DAY;
    for (written.year = year_of(span.since.seconds) - YEARS_TO_A_LEAP_DAY; written.year <= last_year;
         written.year++) {
        if (written.year < 1 || !date_time_is_valid(&written))
            continue;
        struct instant time = calendar_resolve(calendar, &written, now);
        if (calendar_wall_clock(calendar, time.seconds) >= after_tomorrow)
            break;
        int64_t distance = time.seconds < span.since.seconds   ? span.since.seconds - time.seconds
                           : time.seconds > span.until.seconds ? time.seconds - span.until.seconds
                                                               : 0;
        if (distance <= least_distance) {
            least_distance = distance;
            best = time;
        }
    }
    return best;
}

struct time_range time_range_for(const struct moment *since, const struct moment *until,
                                 struct time_range span, int64_t now)
{
    struct calendar calendar = {0};
    struct time_range range = ALL_TIME;
    if (since->given)
        range.since = since->yearless ? nearest_to(&calendar, since->written, span, now) : since->time;
    if (until->given && !(until->yearless && since->given))
        range.until = until->yearless ? nearest_to(&calendar, until->written, span, now) : until->time;
    if (until->yearless && since->given) {
        struct date_time end = until->written;
        end.year = (int)size_max((size_t)abs(date_time_of(range.since.seconds).year), 2) - 1;
        while (!date_time_is_valid(&end) ||
               !instant_before(range.since, range.until = calendar_resolve(&calendar, &end, now)))
            end.year++;
    }
    return range;
}
