/* The times that users give: the ends of a range, and spans such as 5m. */
#pragma once

#include "base/error.h"
#include "logs/calendar.h"

struct moment {
    bool given;
    bool yearless; /* `written` then waits for a file to give it a year */
    struct date_time written;
    instant time;
};

/* From `since` on, and before `until`. */
struct time_range {
    instant since, until;
};

bool moment_parse(const char *text, instant now, struct moment *moment, struct error *error);

/* A count of s, m, h or d. False if it is not one, or is absurdly long. */
bool span_parse(const char *text, int64_t *seconds);

/* The range for a file last written at `reference`. */
struct time_range time_range_for(const struct moment *since, const struct moment *until, instant reference);
