#include "logs/calendar.h"

#include "base/memory.h"

#include <time.h>

enum { QUARTER = 15 * MINUTE };

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

bool date_time_is_valid(const struct date_time *time)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return time->month >= 1 && time->month <= 12 && time->day >= 1 &&
           time->day <= lengths[time->month - 1] + (time->month == 2 && is_leap(time->year)) &&
           time->hour < 24 && time->minute < 60 && time->second <= 60;
}

static int64_t seconds_of(const struct date_time *time)
{
    enum { DAYS_BEFORE_1970 = 719162 };
    static const int before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int64_t past = time->year - 1;
    int64_t days = 365 * past + past / 4 - past / 100 + past / 400 - DAYS_BEFORE_1970 +
                   before_month[time->month - 1] + (time->month > 2 && is_leap(time->year)) + time->day - 1;
    return days * DAY + (time->hour * HOUR + time->minute * MINUTE + time->second);
}

struct date_time date_time_of(int64_t seconds)
{
    struct tm parts = {0};
    gmtime_r(&(time_t){seconds}, &parts);
    return (struct date_time){parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday, parts.tm_hour,
                              parts.tm_min,         parts.tm_sec,     false,         0};
}

static int offset_at(instant time)
{
    struct tm parts = {0};
    localtime_r(&(time_t){time}, &parts);
    return (int)parts.tm_gmtoff;
}

/* A wall-clock time that came twice is its first coming. Zones change on quarters of an hour. */
static instant from_local(struct calendar *calendar, int64_t wall)
{
    int64_t quarter = floor_to(wall, QUARTER) + 1;
    __typeof__(calendar->to_local) *known =
        &calendar->from_local[(uint64_t)quarter / QUARTER % COUNT_OF(calendar->from_local)];
    if (known->quarter != quarter) {
        int earlier = offset_at(wall - DAY);
        int later = offset_at(wall + DAY);
        known->quarter = quarter;
        known->offset =
            offset_at(wall - earlier) == earlier || offset_at(wall - later) != later ? earlier : later;
    }
    return wall - known->offset;
}

static instant resolve(struct calendar *calendar, const struct date_time *time)
{
    return time->has_zone ? seconds_of(time) - time->zone : from_local(calendar, seconds_of(time));
}

static instant resolve_in_latest_year(struct calendar *calendar, struct date_time time, instant latest)
{
    enum { AVERAGE_YEAR = 31556952 };
    for (time.year = 1971 + (int)((latest + DAY) / AVERAGE_YEAR); time.year > 1; time.year--)
        if (date_time_is_valid(&time) && seconds_of(&time) <= latest + DAY &&
            resolve(calendar, &time) <= latest)
            break;
    return resolve(calendar, &time);
}

static bool is_same_minute(const struct date_time *a, const struct date_time *b)
{
    return a->minute == b->minute && a->hour == b->hour && a->day == b->day && a->month == b->month &&
           a->year == b->year && a->has_zone == b->has_zone && a->zone == b->zone;
}

instant calendar_resolve(struct calendar *calendar, const struct date_time *time, instant reference)
{
    /* A leap second is in the next minute, whose zone may differ. */
    bool is_usual = time->second < MINUTE;
    if (is_usual && reference == calendar->minute.reference && is_same_minute(time, &calendar->minute.time))
        return calendar->minute.start + time->second;
    instant latest = reference + DAY;
    instant result = time->year ? resolve(calendar, time) : resolve_in_latest_year(calendar, *time, latest);
    /* The minute that `latest` falls in is split between two years. */
    instant age = latest - result;
    if (is_usual && (time->year || (age >= MINUTE && age < 364 * DAY))) {
        calendar->minute.time = *time;
        calendar->minute.reference = reference;
        calendar->minute.start = result - time->second;
    }
    return result;
}

int64_t calendar_wall_clock(struct calendar *calendar, instant time)
{
    int64_t quarter = floor_to(time, QUARTER) + 1;
    if (calendar->to_local.quarter != quarter) {
        calendar->to_local.quarter = quarter;
        calendar->to_local.offset = offset_at(time);
    }
    return time + calendar->to_local.offset;
}
