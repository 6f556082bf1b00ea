#include "logs/timestamp.h"

#include "logs/scan.h"

#include <limits.h>
#include <time.h>

static inline bool scan_clock(struct scanner *scanner, bool needs_seconds, struct date_time *time)
{
    if (!scan_digits(scanner, 2, &time->hour) || !scan_byte(scanner, ':') ||
        !scan_digits(scanner, 2, &time->minute))
        return false;
    bool good = scan_byte(scanner, ':') ? scan_digits(scanner, 2, &time->second) : !needs_seconds;
    return good && !ascii_is_digit(scan_peek(scanner));
}

static inline bool scan_dated(struct scanner *scanner, char separator, struct date_time *time)
{
    if (!scan_date(scanner, separator, time) ||
        !(scan_byte(scanner, ' ') || scan_byte(scanner, 'T') || scan_byte(scanner, 't')) ||
        !scan_clock(scanner, separator != '-', time))
        return false;
    scan_fraction(scanner);
    scan_zone(scanner, time);
    return true;
}

static bool scan_iso(struct scanner *scanner, struct date_time *time)
{
    return scan_dated(scanner, '-', time);
}

static bool scan_slashed(struct scanner *scanner, struct date_time *time)
{
    return scan_dated(scanner, '/', time);
}

static bool scan_access(struct scanner *scanner, struct date_time *time)
{
    if (!scan_byte(scanner, '[') || !scan_digits(scanner, 2, &time->day) || !scan_byte(scanner, '/') ||
        !scan_month_name(scanner, &time->month) || !scan_byte(scanner, '/') ||
        !scan_digits(scanner, 4, &time->year) || !scan_byte(scanner, ':') || !scan_clock(scanner, true, time))
        return false;
    scan_fraction(scanner);
    scan_zone(scanner, time);
    return true;
}

static bool scan_syslog(struct scanner *scanner, struct date_time *time)
{
    if (!scan_month_name(scanner, &time->month) || !scan_byte(scanner, ' '))
        return false;
    scan_byte(scanner, ' ');
    return scan_short_number(scanner, &time->day) && scan_byte(scanner, ' ') &&
           scan_clock(scanner, true, time);
}

static bool scan_apache(struct scanner *scanner, struct date_time *time)
{
    if (!scan_byte(scanner, '[') || !ascii_is_letter(scan_peek(scanner)))
        return false;
    scanner->at += 3; /* the weekday; the clock is known to lie further on */
    if (!scan_byte(scanner, ' ') || !scan_syslog(scanner, time))
        return false;
    scan_fraction(scanner);
    return scan_byte(scanner, ' ') && scan_digits(scanner, 4, &time->year) && scan_byte(scanner, ']');
}

static bool scan_day_and_fine_clock(struct scanner *scanner, struct date_time *time)
{
    return scan_digits(scanner, 2, &time->day) && scan_byte(scanner, ' ') &&
           scan_clock(scanner, true, time) && scan_byte(scanner, '.') && ascii_is_digit(scan_peek(scanner));
}

static bool scan_logcat(struct scanner *scanner, struct date_time *time)
{
    return scan_digits(scanner, 2, &time->month) && scan_byte(scanner, '-') &&
           scan_day_and_fine_clock(scanner, time);
}

static bool scan_klog(struct scanner *scanner, struct date_time *time)
{
    return ascii_among(*scanner->at++, "IWEF") && scan_digits(scanner, 2, &time->month) &&
           scan_day_and_fine_clock(scanner, time);
}

/* Each of these has a clock, so it is tried only at a fixed distance before a colon. */
static const struct clocked_format {
    bool (*scan)(struct scanner *scanner, struct date_time *time);
    size_t longest, shortest; /* distances from its start to the clock's first colon */
} clocked_formats[] = {
    [STAMP_ISO] = {scan_iso, 13, 13},       [STAMP_SLASHED] = {scan_slashed, 13, 13},
    [STAMP_ACCESS] = {scan_access, 15, 15}, [STAMP_APACHE] = {scan_apache, 14, 13},
    [STAMP_SYSLOG] = {scan_syslog, 9, 8},   [STAMP_LOGCAT] = {scan_logcat, 8, 8},
    [STAMP_KLOG] = {scan_klog, 8, 8},
};

/* Whether the byte before `start` makes it the middle of a longer number, date or word. */
static bool is_continuation(struct slice line, size_t start)
{
    if (start == 0 || line.bytes[start] == '[')
        return false;
    uint8_t before = line.bytes[start - 1];
    if (ascii_is_digit(line.bytes[start]))
        return ascii_is_digit(before) ||
               (before == '-' && start > 1 && ascii_is_digit(line.bytes[start - 2]));
    return ascii_is_letter(before) && before != 'm'; /* which ends a colour code */
}

static bool find_clocked(const struct clocked_format *format, struct slice line, struct stamp *stamp)
{
    for (size_t colon = format->shortest; colon + 2 < line.size; colon++) {
        if (line.bytes[colon] != ':')
            colon = line_after(line.bytes, colon, line.size, ':') - 1;
        if (colon + 2 >= line.size || !ascii_is_digit(line.bytes[colon - 1]) ||
            !ascii_is_digit(line.bytes[colon + 1]))
            continue;
        for (size_t distance = size_min(format->longest, colon); distance >= format->shortest; distance--) {
            *stamp = (struct stamp){.position = colon - distance};
            struct scanner scanner = {line.bytes + stamp->position, line.bytes + line.size};
            if (format->scan(&scanner, &stamp->time) && date_time_is_valid(&stamp->time) &&
                !is_continuation(line, stamp->position))
                return true;
        }
    }
    return false;
}

static bool is_field(struct slice line, struct span digits)
{
    uint8_t before = digits.start ? line.bytes[digits.start - 1] : ' ';
    struct scanner after = {line.bytes + digits.end, line.bytes + line.size};
    if (scan_peek(&after) == '.')
        scan_fraction(&after);
    uint32_t next = scan_peek(&after);
    return !ascii_is_word(before) && !ascii_among(before, ".-/") && !ascii_is_word(next) &&
           !ascii_among(next, ".-/");
}

static bool find_epoch(struct slice line, struct stamp *stamp)
{
    enum { DIGITS = 10, MILLISECOND_DIGITS = 13, START_OF_2001 = 978307200, END_OF_2037 = 2145916799 };
    for (size_t at = DIGITS - 1; at < line.size; at += DIGITS) {
        if (!ascii_is_digit(line.bytes[at]))
            continue;
        struct span digits = {at, at};
        while (digits.start > 0 && ascii_is_digit(line.bytes[digits.start - 1]))
            digits.start--;
        while (digits.end < line.size && ascii_is_digit(line.bytes[digits.end]))
            digits.end++;
        at = digits.end;
        size_t length = digits.end - digits.start;
        if ((length != DIGITS && length != MILLISECOND_DIGITS) || !is_field(line, digits))
            continue;
        int64_t seconds = 0;
        for (size_t i = 0; i < DIGITS; i++)
            seconds = seconds * 10 + line.bytes[digits.start + i] - '0';
        if (seconds >= START_OF_2001 && seconds <= END_OF_2037) {
            *stamp = (struct stamp){digits.start, date_time_of(seconds)};
            stamp->time.has_zone = true;
            return true;
        }
    }
    return false;
}

static bool parse_custom(const char *format, const char *text, struct date_time *time)
{
    /* What strptime does not set stays as it is here, which shows what the format lacks. */
    struct tm parts = {.tm_year = -1900, .tm_mon = -1, .tm_mday = 1, .tm_gmtoff = LONG_MIN};
    const char *rest = strptime(text, format, &parts);
    bool has_zone = parts.tm_gmtoff != LONG_MIN;
    if (!rest || rest == text || parts.tm_year < -1900 || parts.tm_year > 9999 - 1900)
        return false;
    *time = (struct date_time){
        parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday, parts.tm_hour,
        parts.tm_min,         parts.tm_sec,     has_zone,      has_zone ? (int)parts.tm_gmtoff : 0};
    return time->month == 0 || date_time_is_valid(time);
}

static bool find_custom(const char *format, struct slice line, struct stamp *stamp)
{
    enum { LONGEST_STAMP = 128 };
    /* strptime wants a C string, so the line is copied a stretch at a time. */
    char stretch[2 * LONGEST_STAMP + 1];
    for (size_t at = 0; at < line.size; at++) {
        if (at % LONGEST_STAMP == 0) {
            size_t size = size_min(line.size - at, sizeof stretch - 1);
            memcpy(stretch, line.bytes + at, size);
            stretch[size] = '\0';
        }
        uint8_t before = at ? line.bytes[at - 1] : ' ';
        bool inside = ascii_is_digit(line.bytes[at])
                          ? ascii_is_digit(before)
                          : ascii_is_letter(line.bytes[at]) && ascii_is_letter(before);
        stamp->position = at;
        if (!inside && parse_custom(format, stretch + at % LONGEST_STAMP, &stamp->time))
            return true;
    }
    return false;
}

bool stamp_find(enum stamp_format format, const char *custom, struct slice line, struct stamp *stamp)
{
    switch (format) {
    case STAMP_NONE:
        return false;
    case STAMP_EPOCH:
        return find_epoch(line, stamp);
    case STAMP_CUSTOM:
        return find_custom(custom, line, stamp);
    default:
        return find_clocked(&clocked_formats[format], line, stamp);
    }
}
