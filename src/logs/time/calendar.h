/* Dates and times as they are written, and the instants that they mean. */
#pragma once

#include "logs/time/instant.h"
#include "logs/time/zone.h"

struct date_time {
    int year, month, day; /* each is 0 if it was not written, and then so are those before it */
    int hour, minute, second;
    int32_t nanosecond;
    bool has_zone;
    int zone; /* seconds east of UTC */
};

/* A cache of the local zone's offsets, which are slow to look up, and of the last minute that was resolved.
 * Each thread has its own; a zeroed one is empty. */
struct calendar {
    struct known_offset {
        int64_t quarter; /* which quarter of an hour, plus one, so that zero means none */
        int offset, ambiguity;
    } from_local[16], to_local;
    struct {
        struct date_time time;
        int64_t reference;
        struct instant start;
    } minute;
    struct local_zone local_zone;
    bool has_lacked_a_year; /* some time that it resolved had no year */
};

/* The time must have a month. With no year, February has a 29th. */
bool date_time_is_valid(const struct date_time *time);

/* The instant that a written time means. With no zone it is local time. With no year, it gets the latest year
 * that puts it at most a day after `reference`, which is in seconds. With no month or no day, it gets the
 * latest that does not put it after `reference`. */
struct instant calendar_resolve(struct calendar *calendar, const struct date_time *time, int64_t reference);

/* The local date and time at an instant, as seconds since 1970 began on the local clock. */
int64_t calendar_wall_clock(struct calendar *calendar, int64_t seconds);

/* Seconds since 1970 as a date and time, with no zone. */
struct date_time date_time_of(int64_t seconds);

/* Appends 2024-05-01T10:00:07. */
void date_time_append(byte_vec *out, const struct date_time *time);

static inline int64_t floor_to(int64_t value, int64_t step)
{
    return value - (value % step + step) % step;
}
