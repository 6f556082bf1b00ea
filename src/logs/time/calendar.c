#include "logs/time/calendar.h"

#include <assert.h>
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
    assert(time->month >= 1 && time->month <= 12);
    int64_t past = time->year - 1;
    int64_t days = 365 * past + past / 4 - past / 100 + past / 400 - DAYS_BEFORE_1970 +
                   before_month[time->month - 1] + (time->month > 2 && is_leap(time->year)) + time->day - 1;
    return days * DAY + (time->hour * HOUR + time->minute * MINUTE + time->second);
}

/* gmtime is not used, since a time_t may end in 2038. Years are counted from March, so that a leap day comes
 * last. */
struct date_time date_time_of(int64_t seconds)
{
    enum { DAYS_FROM_MARCH_OF_YEAR_0 = 719468, DAYS_IN_400_YEARS = 146097 };
    int second = (int)((seconds % DAY + DAY) % DAY);
    int64_t days = seconds / DAY - (seconds % DAY < 0) + DAYS_FROM_MARCH_OF_YEAR_0;
    int day = (int)((days % DAYS_IN_400_YEARS + DAYS_IN_400_YEARS) % DAYS_IN_400_YEARS);
    int64_t year = (days - day) / DAYS_IN_400_YEARS * 400;
    /* The last century in 400 years, and the last year in four, have one more day than the others. */
    static const struct {
        int days, years, most;
    } runs[] = {{36524, 100, 3}, {1461, 4, 24}, {365, 1, 3}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        int count = day / runs[i].days < runs[i].most ? day / runs[i].days : runs[i].most;
        day -= count * runs[i].days;
        year += (int64_t)count * runs[i].years;
    }
    int month = (5 * day + 2) / 153; /* five months have 153 days */
    return (struct date_time){(int)(year + (month >= 10)),     (month + 2) % 12 + 1,
                              day - (153 * month + 2) / 5 + 1, second / HOUR,
                              second % HOUR / MINUTE,          second % MINUTE};
}

void date_time_append(byte_vec *out, const struct date_time *time)
{
    bytes_printf(out, "%04d-%02d-%02dT%02d:%02d:%02d", time->year, time->month, time->day, time->hour,
                 time->minute, time->second);
}

static int offset_at(int64_t seconds)
{
    struct tm parts = {0};
    /* Past the end of a 32-bit time_t, use the calendar of 28 years before, which has the same weekdays. */
    while (sizeof(time_t) < sizeof seconds && seconds > INT32_MAX && seconds < INT64_C(1) << 40)
        seconds -= (int64_t)DAY * (28 * 365 + 7);
    localtime_r(&(time_t){(time_t)seconds}, &parts);
    return (int)parts.tm_gmtoff;
}

/* The instant of a local time. An offset fits if the zone has that offset at the instant that it gives. Near
 * a change of offset, both the old and the new may fit, or neither. Zones change on quarters of an hour, so
 * one answer serves each quarter. */
static struct instant from_local(struct calendar *calendar, int64_t wall)
{
    int64_t quarter = floor_to(wall, QUARTER) + 1;
    struct known_offset *known =
        &calendar->from_local[(uint64_t)quarter / QUARTER % COUNT_OF(calendar->from_local)];
    if (known->quarter != quarter) {
        int earlier = offset_at(wall - DAY);
        int later = offset_at(wall + DAY);
        bool earlier_fits = earlier == later || offset_at(wall - earlier) == earlier;
        bool later_fits = earlier != later && offset_at(wall - later) == later;
        *known = (struct known_offset){quarter, earlier_fits || !later_fits ? earlier : later,
                                       earlier_fits && later_fits ? earlier - later : 0};
    }
    return (struct instant){wall - known->offset, 0, known->ambiguity};
}

static struct instant resolve(struct calendar *calendar, const struct date_time *time)
{
    return time->has_zone ? (struct instant){seconds_of(time) - time->zone, 0, 0}
                          : from_local(calendar, seconds_of(time));
}

static struct instant resolve_in_latest_year(struct calendar *calendar, struct date_time time, int64_t latest)
{
    enum { AVERAGE_YEAR = 31556952 };
    for (time.year = 1971 + (int)((latest + DAY) / AVERAGE_YEAR); time.year > 1; time.year--)
        if (date_time_is_valid(&time) && seconds_of(&time) <= latest + DAY &&
            resolve(calendar, &time).seconds <= latest)
            break;
    return resolve(calendar, &time);
}

/* Any day of the month comes round within two months. */
static struct instant resolve_on_latest_day(struct calendar *calendar, struct date_time time, int64_t latest)
{
    int wanted_day = time.day;
    for (int64_t day = latest + DAY; day > latest - 64 * DAY; day -= DAY) {
        struct date_time date = date_time_of(day);
        time.year = date.year;
        time.month = date.month;
        time.day = date.day;
        if ((!wanted_day || date.day == wanted_day) && resolve(calendar, &time).seconds <= latest)
            break;
    }
    return resolve(calendar, &time);
}

static bool is_same_minute(const struct date_time *a, const struct date_time *b)
{
    return a->minute == b->minute && a->hour == b->hour && a->day == b->day && a->month == b->month &&
           a->year == b->year && a->has_zone == b->has_zone && a->zone == b->zone;
}

/* Resolves the start of the time's minute, and caches it if every second of that minute is sure to resolve
 * the same way. */
static struct instant resolve_minute(struct calendar *calendar, const struct date_time *time,
                                     int64_t reference)
{
    int64_t latest = time->month ? reference + DAY : reference;
    calendar->has_lacked_a_year |= !time->year;
    struct instant result = time->year    ? resolve(calendar, time)
                            : time->month ? resolve_in_latest_year(calendar, *time, latest)
                                          : resolve_on_latest_day(calendar, *time, latest);
    /* The minute that `latest` falls in is split between two years, or two days. A leap second lies in the
     * next minute, whose offset may differ. */
    int64_t age = latest - result.seconds;
    bool is_whole = time->year || (age >= MINUTE && age < (time->month ? 364 * DAY : 22 * HOUR));
    result.seconds -= time->second;
    if (is_whole && time->second < MINUTE) {
        calendar->minute.time = *time;
        calendar->minute.reference = reference;
        calendar->minute.start = result;
    }
    return result;
}

struct instant calendar_resolve(struct calendar *calendar, const struct date_time *time, int64_t reference)
{
    bool is_remembered = time->second < MINUTE && reference == calendar->minute.reference &&
                         is_same_minute(time, &calendar->minute.time) && calendar->minute.start.seconds;
    struct instant result =
        is_remembered ? calendar->minute.start : resolve_minute(calendar, time, reference);
    result.seconds += time->second;
    result.nanoseconds = time->nanosecond;
    return result;
}

int64_t calendar_wall_clock(struct calendar *calendar, int64_t seconds)
{
    int64_t quarter = floor_to(seconds, QUARTER) + 1;
    if (calendar->to_local.quarter != quarter)
        calendar->to_local = (struct known_offset){quarter, offset_at(seconds), 0};
    return seconds + calendar->to_local.offset;
}
