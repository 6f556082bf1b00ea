/* Dates and times as they are written, and the instants that they mean. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

/* Seconds since 1970 in UTC; NO_TIME is before all of them. */
typedef int64_t instant;
#define NO_TIME INT64_MIN

struct date_time {
    int year; /* 0 if it was not written */
    int month, day, hour, minute, second;
    bool has_zone;
    int zone; /* seconds east of UTC */
};

/* Remembers the local zone's offsets, which are slow to ask for, and the last minute that it resolved.
 * One thread's; a zeroed one is empty. */
struct calendar {
    struct {
        int64_t quarter; /* of an hour, plus one so that zero is none */
        int offset;
    } from_local[16], to_local;
    struct {
        struct date_time time;
        instant reference, start;
    } minute;
};

/* With no year, February has a 29th. */
bool date_time_is_valid(const struct date_time *time);

/* With no zone it is local time. With no year it has the latest that puts it at most a day after
 * `reference`. */
instant calendar_resolve(struct calendar *calendar, const struct date_time *time, instant reference);

/* The local date and time of an instant, as seconds since 1970 began on that clock. */
int64_t calendar_wall_clock(struct calendar *calendar, instant time);

/* Seconds since 1970 as a date and time, with no zone. */
struct date_time date_time_of(int64_t seconds);

static inline int64_t floor_to(int64_t value, int64_t step)
{
    return value - (value % step + step) % step;
}
