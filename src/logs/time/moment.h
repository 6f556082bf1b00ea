/* The times that users give: the ends of a range, and spans such as 5m. */
#pragma once

#include "base/error.h"
#include "logs/time/calendar.h"

struct moment {
    bool given;
    /* it has no year, so `time` must be worked out from `written` once the files' times are known */
    bool yearless;
    struct date_time written;
    struct instant time;
    bool has_ambiguous_zone; /* its zone's name was ambiguous, so it was read as local time */
};

bool moment_parse(const char *text, struct instant now, struct moment *moment, struct error *error);

/* Parses counts of s, m, h, d or w, such as 90s, 1h30m or "2 hours". False if the text is not that, or is
 * absurdly long. */
bool span_parse(const char *text, int64_t *seconds);

/* The range between two moments. One with no year gets the year that puts it within `span`, or nearest to
 * that, but not after the day after `now`. An `until` with no year is instead the first one after `since`, if
 * that is given. */
struct time_range time_range_for(const struct moment *since, const struct moment *until,
                                 struct time_range span, int64_t now);
