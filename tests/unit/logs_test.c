#include "logs/detect.h"
#include "logs/timeline.h"
#include "support.h"

#include <time.h>

enum { NOON_10_OCTOBER_2023 = 1696939200 };

static void use_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

/* The time of a line that is a whole file, in seconds after noon; or -1 if it has none. */
static int64_t time_of(const char *line, const char *custom)
{
    struct detector detector = {.custom = custom};
    detector_feed(&detector, slice_of(line), '\n');
    struct log_clock clock = {detector_verdict(&detector), custom, NOON_10_OCTOBER_2023};
    instant time = log_clock_read(&clock, &(struct calendar){0}, slice_of(line));
    return time == NO_TIME ? -1 : time - NOON_10_OCTOBER_2023;
}

Test(logs, each_format_gives_its_time)
{
    static const char *const one_minute_and_five[] = {
        "2023-10-10 12:01:05,978 INFO",
        "{\"t\":\"2023-10-10T12:01:05.1Z\"}",
        "x 2023-10-10T14:01:05+02:00",
        "2023-10-10t05:01:05-0700",
        "2023-10-10 14:01:05+02: x",
        "2023-10-10 17:31:05 +0530 IST",
        "2023-10-10 12:01:05 UTC",
        "2023-10-10 12:01:05 -1234 items",
        "Oct 10 12:01:05 host",
        "<34>Oct 10 12:01:05 host",
        "\033[32mOct 10 12:01:05",
        "::1 - - [10/Oct/2023:05:01:05 -0700] \"GET\"",
        "[Tue Oct 10 12:01:05 2023] [error]",
        "[Tue Oct 10 12:01:05.123456 2023] x",
        "2023/10/10 12:01:05 [error]",
        "10-10 12:01:05.811  1702",
        "I1010 12:01:05.978 main.go",
        "1696939265 GET",
        "ts=1696939265.25 x",
        "{\"t\":1696939265123}",
    };
    static const char *const none[] = {
        "2023-13-10 12:01:05", "2023-02-29 12:01:05", "2023-10-10 24:01:05", "12023-10-10 12:01:05",
        "10/10/23 12:01:05",   "blk_1696939265",      "16969392650",         "0696939265",
        "1696939265x",         "2023-10-10",          "XOct 10 12:01:05",    "12:01:05",
    };
    use_zone("UTC0");
    for (size_t i = 0; i < COUNT_OF(one_minute_and_five); i++)
        cr_expect_eq(time_of(one_minute_and_five[i], NULL), 65, "%s", one_minute_and_five[i]);
    for (size_t i = 0; i < COUNT_OF(none); i++)
        cr_expect_eq(time_of(none[i], NULL), -1, "%s", none[i]);
    cr_expect_eq(time_of("Oct  9 12:00:00", NULL), -DAY);
    cr_expect_eq(time_of("at 10.10.23 13:01 +0100", "%d.%m.%y %H:%M %z"), 60);
    cr_expect_eq(time_of("[12:00:07]", "%H:%M:%S"), 7);
    cr_expect_eq(time_of("31.02.23", "%d.%m.%y"), -1);
}

Test(logs, a_missing_year_is_the_latest_within_a_day_of_the_file)
{
    use_zone("UTC0");
    cr_expect_eq(time_of("Oct 11 12:00:00", NULL), DAY);
    cr_expect_eq(time_of("Oct 11 12:00:01", NULL), 1 - 364 * DAY);
    cr_expect_eq(time_of("Feb 29 12:00:00", NULL), 1582977600 - NOON_10_OCTOBER_2023);
}

Test(logs, local_times_agree_with_the_c_library_through_the_year)
{
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    struct calendar calendar = {0};
    for (instant time = NOON_10_OCTOBER_2023; time < NOON_10_OCTOBER_2023 + 366 * DAY; time += 1201) {
        struct tm parts;
        localtime_r(&(time_t){time}, &parts);
        struct date_time wall = date_time_of(calendar_wall_clock(&calendar, time));
        bool repeated = !parts.tm_isdst && parts.tm_mon == 9 && parts.tm_mday == 29 && parts.tm_hour == 2;
        if (wall.hour != parts.tm_hour || wall.day != parts.tm_mday ||
            calendar_resolve(&calendar, &wall, 0) != time - (repeated ? HOUR : 0))
            cr_assert_fail("%jd", (intmax_t)time);
    }
}

Test(logs, a_calendar_that_remembers_agrees_with_a_new_one)
{
    /* Each is within a minute of a change of year or of zone. */
    static const instant walls[] = {NOON_10_OCTOBER_2023 + DAY + 2 * HOUR, 1698548400, 1711850400,
                                    1709251200};
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    struct calendar calendar = {0};
    for (size_t i = 0; i < 40000; i++) {
        struct date_time time = date_time_of(walls[i / 10000] - (instant)(i / 16 % 2));
        time.second = (int)(i * 37 % 61);
        time.year *= (int)(i / 32 % 2);
        time.has_zone = i / 64 % 3;
        time.zone = i / 64 % 3 == 2 ? 2 * HOUR : 0;
        instant reference = NOON_10_OCTOBER_2023 + 30 + (i % 50 ? 0 : 200 * DAY);
        if (calendar_resolve(&calendar, &time, reference) !=
            calendar_resolve(&(struct calendar){0}, &time, reference))
            cr_assert_fail("%zu", i);
    }
}

Test(logs, times_as_users_give_them)
{
    static const struct {
        const char *text;
        int from_noon;
    } cases[] = {
        {"2023-10-10", -12 * HOUR},
        {"2023-10-10 12:01", 60},
        {"2023-10-10T14:00:07+02:00", 7},
        {"2023-10-10T12:00Z", 0},
        {"Oct 10", -12 * HOUR},
        {"oct  9 12:00:30", 30 - DAY},
        {"13:00", HOUR},
        {"9:00", -3 * HOUR},
        {"today", -12 * HOUR},
        {"yesterday", -36 * HOUR},
        {"90s", -90},
        {"15m", -900},
        {"2h", -2 * HOUR},
        {"3d", -3 * DAY},
        {"@1696939201", 1},
    };
    static const char *const bad[] = {"",    "soon", "5",      "5w", "2023-02-30",    "25:00",
                                      "12:", "Oct",  "Oct 32", "@x", "2023-10-10 12", "999999999999d"};
    use_zone("UTC0");
    struct moment moment;
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect(moment_parse(cases[i].text, NOON_10_OCTOBER_2023, &moment, &error) &&
                      moment.time == NOON_10_OCTOBER_2023 + cases[i].from_noon,
                  "%s", cases[i].text);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        cr_expect_not(moment_parse(bad[i], NOON_10_OCTOBER_2023, &moment, &error), "%s", bad[i]);
}

Test(logs, an_end_with_no_year_follows_the_start)
{
    use_zone("UTC0");
    struct moment since;
    struct moment until;
    struct error error;
    cr_assert(moment_parse("Dec 31", 0, &since, &error) && moment_parse("Jan 2", 0, &until, &error));
    struct time_range range = time_range_for(&since, &until, NOON_10_OCTOBER_2023);
    cr_assert_eq(range.since, 1672444800);
    cr_assert_eq(range.until, 1672444800 + 2 * DAY);
}
