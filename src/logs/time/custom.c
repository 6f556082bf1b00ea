#include "logs/time/custom.h"

#include <limits.h>
#include <strings.h>
#include <time.h>

enum { LONGEST_STAMP = 128, LONGEST_FORMAT_PART = 256 };

/* The length of the format up to its first %f, %p or %Z. */
static size_t part_length(const char *format)
{
    size_t length = 0;
    while (format[length] && !(format[length] == '%' && ascii_among((uint8_t)format[length + 1], "fpZ")))
        length += format[length] == '%' && format[length + 1] ? 2 : 1;
    return length;
}

/* Parses by the format. This reads %f and %Z, which strptime lacks, and gives strptime the parts between
 * them. It reads %p too, since strptime would not apply that to an hour in another part. Returns the end of
 * the timestamp, or NULL. */
static const char *parse_parts(const char *format, const char *text, struct tm *parts, struct stamp *stamp)
{
    bool counts_to_12 = strstr(format, "%I") || strstr(format, "%l") || strstr(format, "%-I") ||
                        strstr(format, "%_I") || strstr(format, "%OI");
    for (int noon = 0;;) {
        size_t length = part_length(format);
        if (!format[length]) {
            text = strptime(text, format, parts);
            parts->tm_hour += counts_to_12 ? noon : 0;
            return text;
        }
        char part[LONGEST_FORMAT_PART] = "";
        memcpy(part, format, size_min(length, sizeof part - 1));
        if (!(text = strptime(text, part, parts)))
            return NULL;
        struct scanner scanner = scanner_of(slice_of(text));
        if (format[length + 1] == 'f' && !ascii_is_digit((uint8_t)*text))
            return NULL;
        if (format[length + 1] == 'f') {
            stamp->time.nanosecond = scan_nanoseconds(&scanner);
        } else if (format[length + 1] == 'p') {
            noon = strncasecmp(text, "PM", 2) == 0 ? 12 : 0;
            if (!noon && strncasecmp(text, "AM", 2) != 0)
                return NULL;
            scanner.at += 2;
        } else {
            /* As in strptime, any word will do. */
            scan_spaces(&scanner);
            stamp_scan_zone(&scanner, stamp);
            while (ascii_is_word(scan_peek(&scanner, 0)))
                scanner.at++;
        }
        text = (const char *)scanner.at;
        format += length + 2;
    }
}

static bool parse(const char *format, const char *text, struct stamp *stamp)
{
    /* strptime leaves alone what the format lacks, so these marker values show what that is. */
    struct tm parts = {.tm_year = -1900, .tm_mon = -1, .tm_gmtoff = LONG_MIN};
    struct date_time *time = &stamp->time;
    stamp_clear(stamp, FORM_CUSTOM);
    const char *rest = parse_parts(format, text, &parts, stamp);
    if (!rest || rest == text || parts.tm_year < -1900 || parts.tm_year > 9999 - 1900)
        return false;
    stamp->size = (size_t)(rest - text);
    time->year = parts.tm_year + 1900;
    time->month = parts.tm_mon >= 0 ? parts.tm_mon + 1 : time->year > 0;
    time->day = parts.tm_mday > 0 ? parts.tm_mday : time->month > 0;
    time->hour = parts.tm_hour;
    time->minute = parts.tm_min;
    time->second = parts.tm_sec;
    if (parts.tm_gmtoff != LONG_MIN) {
        time->has_zone = true;
        time->zone = (int)parts.tm_gmtoff;
        stamp->zone_name_size = 0;
    }
    return time->month == 0 || date_time_is_valid(time);
}

/* strptime wants a C string. */
static void copy_string(char *string, size_t capacity, struct slice text)
{
    size_t size = size_min(text.size, capacity - 1);
    memcpy(string, text.bytes, size);
    string[size] = '\0';
}

bool custom_stamp_scan(const char *format, struct slice text, struct stamp *stamp)
{
    char string[2 * LONGEST_STAMP + 1];
    copy_string(string, sizeof string, text);
    return parse(format, string, stamp);
}

bool custom_stamp_find(const char *format, struct slice line, struct stamp *stamp, size_t *position)
{
    char window[2 * LONGEST_STAMP + 1];
    for (size_t at = 0; at < line.size; at++) {
        if (at % LONGEST_STAMP == 0)
            copy_string(window, sizeof window, slice_after(line, at));
        uint8_t before = at ? line.bytes[at - 1] : ' ';
        bool inside = ascii_is_digit(line.bytes[at])
                          ? ascii_is_digit(before)
                          : ascii_is_letter(line.bytes[at]) && ascii_is_letter(before);
        *position = at;
        if (!inside && parse(format, window + at % LONGEST_STAMP, stamp))
            return true;
    }
    return false;
}
