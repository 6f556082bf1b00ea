/* Points in time, to the nanosecond, and ranges of them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

struct instant {
    int64_t seconds; /* since 1970 in UTC */
    int32_t nanoseconds;
    /* for a local time that daylight saving repeats: how many seconds later its second meaning is */
    int32_t ambiguity;
};

/* NO_TIME sorts before every other instant. */
#define NO_TIME ((struct instant){INT64_MIN, 0, 0})

/* From `since` on, and before `until`. */
struct time_range {
    struct instant since, until;
};

#define ALL_TIME ((struct time_range){{INT64_MIN + 1, 0, 0}, {INT64_MAX, 0, 0}})

static inline struct instant instant_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (struct instant){time.tv_sec, (int32_t)time.tv_nsec, 0};
}

static inline bool instant_is_known(struct instant time)
{
    return time.seconds != INT64_MIN;
}

/* Compares two times by their first meanings. */
static inline bool instant_before(struct instant a, struct instant b)
{
    return a.seconds < b.seconds || (a.seconds == b.seconds && a.nanoseconds < b.nanoseconds);
}

/* Whether either meaning of the time is in the range. */
static inline bool time_range_holds(const struct time_range *range, struct instant time)
{
    if (instant_before(time, range->since))
        time.seconds += time.ambiguity;
    return !instant_before(time, range->since) && instant_before(time, range->until);
}
