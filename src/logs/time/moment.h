/* The times that users give: the ends of a range, and spans such as 5m. */
#pragma once

#include "base/error.h"
#include "logs/time/calendar.h"

struct moment {
    bool given;
    bool yearless; /* `written` then waits for the files to give it a year */
    struct date_time written;
    struct instant time;
    bool has_ambiguous_zone; /* it was read as local time */
};

bool moment_parse(const char *text, struct instant now, struct moment *moment, struct error *error);

/* Counts of s, m, h, d or w, such as 90s, 1h30m or "2 hours". False if it is not that, or is absurdly long.
 */
bool span_parse(const char *text, int64_t *seconds);

/* A moment with no year gets the one that puts it within `span`, in seconds, or nearest to that, and not
 * after the day after `now`. But such an `until` is the first after `since`, if that is given. */
struct time_range time_range_for(const struct moment *since, const struct moment *until,
                                 struct time_range span, int64_t now);
