#include "logs/scan.h"

bool scan_short_number(struct scanner *scanner, int *value)
{
    bool two = scanner->end - scanner->at > 1 && ascii_is_digit(scanner->at[1]);
    return scan_digits(scanner, two ? 2 : 1, value);
}

bool scan_month_name(struct scanner *scanner, int *month)
{
    static const char names[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    const uint8_t *at = scanner->at;
    for (size_t i = 0; scanner->end - at >= 3 && i < 12; i++) {
        const char *name = names + 3 * i;
        if ((at[0] | 0x20) == name[0] && (at[1] | 0x20) == name[1] && (at[2] | 0x20) == name[2]) {
            scanner->at += 3;
            *month = (int)i + 1;
            return true;
        }
    }
    return false;
}

void scan_zone(struct scanner *scanner, struct date_time *time)
{
    struct scanner zone = *scanner;
    bool spaced = scan_byte(&zone, ' ');
    struct slice rest = {zone.at, (size_t)(zone.end - zone.at)};
    int hours = 0;
    int minutes = 0;
    int sign = scan_peek(&zone) == '-' ? -1 : 1;
    if (scan_byte(&zone, '+') || scan_byte(&zone, '-')) {
        if (!scan_digits(&zone, 2, &hours))
            return;
        struct scanner after_hours = zone;
        scan_byte(&zone, ':');
        bool has_minutes = scan_digits(&zone, 2, &minutes);
        if (!has_minutes)
            zone = after_hours;
        /* After a space it may be any number, so it must be one that a zone has. */
        if (hours > 14 || (has_minutes && minutes > 59) || (spaced && (!has_minutes || minutes % 15)))
            return;
        minutes = has_minutes ? minutes : 0;
    } else if (spaced && (slice_starts_with(rest, "UTC") || slice_starts_with(rest, "GMT"))) {
        zone.at += 3;
    } else if (spaced || (!scan_byte(&zone, 'Z') && !scan_byte(&zone, 'z'))) {
        return;
    }
    if (ascii_is_digit(scan_peek(&zone)) || ascii_is_letter(scan_peek(&zone)))
        return;
    *scanner = zone;
    time->has_zone = true;
    time->zone = sign * (hours * HOUR + minutes * MINUTE);
}
