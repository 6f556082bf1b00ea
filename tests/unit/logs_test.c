#include "logs/time/ballot.h"
#include "logs/time/moment.h"
#include "support.h"

#include <time.h>

enum { NOON_10_OCTOBER_2023 = 1696939200, NONE = -1 };

static void use_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

/* The time of the last line of a file. */
static struct instant instant_of(const char *lines, const char *format, struct clock_notes *notes)
{
    struct slice text = slice_of(lines);
    struct log_clock clock = {.format = format, .reference = NOON_10_OCTOBER_2023 + HOUR};
    struct ballot ballot = {0};
    ballot_feed(&ballot, &clock, text, '\n');
    ballot_count_first(&ballot, &clock);
    ballot_free(&ballot);
    size_t last = line_start(text.bytes, 0, text.size, '\n');
    return log_clock_read(&clock, &(struct calendar){0}, slice_of(lines + last), notes);
}

/* In seconds after noon. */
static int64_t time_of(const char *lines, const char *format)
{
    struct instant time = instant_of(lines, format, NULL);
    return instant_is_known(time) ? time.seconds - NOON_10_OCTOBER_2023 : NONE;
}

static void expect_all(const char *const *lines, size_t count, int64_t wanted)
{
    use_zone("UTC0");
    for (size_t i = 0; i < count; i++)
        cr_expect_eq(time_of(lines[i], NULL), wanted, "%s", lines[i]);
}

Test(logs, any_date_goes_with_any_joint_clock_and_zone)
{
    static const char *const dates[] = {
        "2023-10-10",  "2023/10/10",           "2023.10.10",    "20231010",
        "2023 Oct 10", "2023-Oct-10",          "10/Oct/2023",   "10-OCT-23",
        "10Oct2023",   "10 October 2023",      "10. Oct. 2023", "10th Oct 2023",
        "Oct 10",      "oct/10/2023",          "Oct 10, 2023",  "October 10th 2023",
        "Tue Oct 10",  "Tuesday, 10 Oct 2023", "Tue 2023-10-10"};
    static const char *const joints[] = {"T", " ", "  ", "\t", ":", "-", ",", ", ", " - ", " at "};
    static const char *const clocks[] = {"12:01:05",
                                         "12:1:5",
                                         "12:01:05.5",
                                         "12:01:05,978",
                                         "12:01:05:7",
                                         "12:01:05 PM",
                                         "12:01:05Z",
                                         "12:01:05 UTC",
                                         "14:01:05+02:00",
                                         "14:01:05+02",
                                         "05:01:05-0700",
                                         "9:01:05 -03",
                                         "17:31:05 +0530 IST",
                                         "14:01:05 GMT+02:00",
                                         "14:01:05 UTC+2",
                                         "5:01:05 am PDT",
                                         "02:01:05 p.m. CEST",
                                         "12:01:05 Etc/UTC",
                                         "12:01:05 -1234 items",
                                         "12:01:05 -3.5 degrees",
                                         "12:01:05 GET",
                                         "12:01:05 WEST-1"};
    static const char *const lines[] = {
        "%s%s%s",         "[%s%s%s] x",
        "<34>1 %s%s%s x", "\033[2m%s\033[m%s%s x",
        "7:M %s%s%s x",   "{\"at\":\"2001-02-03 04:05:06\",\"ts\":\"%s%s%s\"}"};
    use_zone("UTC0");
    for (size_t i = 0; i < COUNT_OF(dates) * COUNT_OF(joints) * COUNT_OF(clocks); i++) {
        byte_vec line = {0};
        const char *parts[] = {dates[i % COUNT_OF(dates)], joints[i / COUNT_OF(dates) % COUNT_OF(joints)],
                               clocks[i / COUNT_OF(dates) / COUNT_OF(joints)]};
        size_t part = 0;
        for (const char *at = RANDOM_PICK(lines); *at; at++) {
            if (*at == '%' && *++at)
                bytes_append_string(&line, parts[part++ % COUNT_OF(parts)]);
            else
                vec_push(&line, (uint8_t)*at);
        }
        if (time_of(bytes_string(&line), NULL) != 65)
            cr_expect_fail("%s", bytes_string(&line));
        vec_free(&line);
    }
}

Test(logs, some_formats_have_parts_of_their_own)
{
    expect_all(LIST("10-10 12:01:05.811  2024  1702", "I1010 12:01:05.978 main.go", "W231010 12:01:05.9 x",
                    "E20231010 12:01:05.9 x", "20231010T120105Z", "  77:20231010:120105.123 x",
                    "2023-10-10-12.01.05.123456", "Tue Oct 10 12:01:05 2023 x",
                    "Tue Oct 10 02:01:05 PM CEST 2023", "Tue Oct 10 14:01:05 2023 +0200",
                    "[Tue Oct 10 12:01:05.123456 2023] x", "Oct 10 12:01:05 2001:db8::1 sshd",
                    "Oct 10 12:01:05 2019-01-01 x", "1696939265 GET", "1696939265.25\tx",
                    "1.696939265123e+09 x", "a 1696939265123456 b", "type=X msg=audit(1696939265.123:7): x",
                    "app.log:2023-10-10 12:01:05 x"),
               65);
    cr_expect_eq(time_of("2023-10-10 12:01:05 AM", NULL), 65 - 12 * HOUR);
    cr_expect_eq(time_of("Sun Oct 10 12:01:05 2021", NULL), 65 - 730 * DAY);
    cr_expect_eq(instant_of("2023-10-10 12:01:05.1234567891", NULL, NULL).nanoseconds, 123456789);
    cr_expect_eq(instant_of("20231010-12:1:5:23|x", NULL, NULL).nanoseconds, 23000000);
    cr_expect_eq(instant_of("{\"ts\":1696939265123.456}", NULL, NULL).nanoseconds, 123456000);
}

Test(logs, day_and_month_are_not_guessed_and_a_number_is_seldom_a_time)
{
    expect_all(LIST("2023-13-10 12:01:05", "2023-02-29 12:01:05", "2023-10-10 24:01:05",
                    "12023-10-10 12:01:05", "10/10/23 12:01:05", "10/10/2023 12:01:05",
                    "23-10-10 12:01:05.123", "10-10 12:01:05", "2023-10-10", "XOct 10 12:01:05", "12:01:05",
                    "blk_1696939265", "blk_-1696939265", "16969392650", "0696939265", "1696939265x",
                    "2196939265", "12:01:05 sent 1696939265 bytes", "231010 120105 7 size 1696939265",
                    "a\nb\nc\nsent 1696939265"),
               NONE);
}

Test(logs, the_time_key_is_chosen_by_its_name_and_must_hold_a_time)
{
    expect_all(LIST("{\"t\":\"2001-02-03 04:05:06\",\"timestamp\":1696939265000,\"ts\":1000000000}",
                    "{ \"a\" : {\"time\":1000000000, \"b\":\"}\\\"\"} , \"ti\\u006de\" : 1696939265 }",
                    "{\"time\" : \"2023\\/10\\/10 12:01:05\" }", "{\"time\":0.25,\"ts\":\"1696939265\"}",
                    "{\"EndDate\":\"soon\",\"startTime\":1696939265,\"date\":1000000000}",
                    "{\"birthdate\":1000000000,\"eventTime\":1696939265000000000}",
                    "{\"t\":{\"$date\":\"2023-10-10T12:01:05Z\"}}",
                    "{\"TimeCreated\":\"\\/Date(1696939265000+0200)\\/\"}", "{\"ts\":1696939265,\"broken",
                    "level=info msg=\"time=1000000000 x\" ts=2023-10-10T12:01:05Z",
                    "a=1 date=2023-10-10 time=12:01:05",
                    "web-1 | {\"msg\":\"2001-02-03 04:05:06\",\"time\":1696939265}",
                    "{\"@t\":\"2023-10-10T12:01:05Z\"}"),
               65);
}

#define FIVE(line) line line line line line
#define TWENTY(line) FIVE(line) FIVE(line) FIVE(line) FIVE(line)

Test(logs, a_layout_counts_if_a_tenth_of_the_lines_have_it_and_more_than_start_with_its_format)
{
    expect_all(LIST(TWENTY("10.0.0.1 - - [01/Jan/2020:00:00:00] x\n") "::1 - ann [10/Oct/2023:12:01:05] x",
                    TWENTY("ERROR [a] 2020-01-01 00:00:00 x\n") " INFO [pool 1:2]  2023-10-10 12:01:05 x",
                    TWENTY("\tat frame\n") "web-1 | 2023-10-10 12:01:05 x",
                    "  a: 2020-01-01 00:00:00\n  b: 2023-10-10 12:01:05",
                    FIVE("GET \"/\" at 2020-01-01 00:00:00\n") "GET \"/?d=2001-02-03 04:05:06\" at "
                                                               "2023-10-10 12:01:05",
                    TWENTY("a - - [01/Jan/2020:00:00:00] x\n") "2023/10/10 12:01:05 [emerg] x",
                    "a 2023-10-10 12:01:05 to 2020-01-01 00:00:00"),
               65);
    expect_all(LIST(TWENTY("plain\n") "built 2023-10-10 12:01:05",
                    "2020-01-01 00:00:00 a\nCaused by: 2023-10-10 12:01:05",
                    "Jan  1 00:00:00 h a\n  row 2023-10-10 12:01:05",
                    "2020-01-01 00:00:00 a\n\t2023-10-10 12:01:05",
                    TWENTY("a - - [01/Jan/2020:00:00:00] x\n") "expired on [10/Oct/2023:12:01:05]",
                    TWENTY("2020-01-01 00:00:00 a\n") "payload: {\"time\":1696939265}"),
               NONE);
}

Test(logs, a_format_of_the_users_comes_first_and_may_lack_parts)
{
    use_zone("UTC0");
    cr_expect_eq(time_of("at 10.10.23 13:01 +0100", "%d.%m.%y %H:%M %z"), 60);
    cr_expect_eq(time_of("10.10.23 14:01 CEST x", "%d.%m.%y %H:%M %Z x"), 60);
    cr_expect_eq(time_of("2001-02-03 04:05:06 done 12:00:07", "done %T"), 7);
    cr_expect_eq(time_of("[13:00:01]", "%H:%M:%S"), HOUR + 1 - DAY);
    cr_expect_eq(time_of("09 12:00:00", "%d %T"), -DAY);
    cr_expect_eq(time_of("30 12:00:00", "%d %T"), -10 * DAY);
    cr_expect_eq(time_of("31.02.23", "%d.%m.%y"), NONE);
    cr_expect_eq(instant_of("10.10.23 12:00:00,25 x", "%d.%m.%y %T,%f x", NULL).nanoseconds, 250000000);
    cr_expect_eq(time_of("01.01.20 00:00 a\n2023-10-10 12:01:05 b", "%d.%m.%y %H:%M"), 65);
    cr_expect_eq(time_of("01.01.20 00:00 a\nsee 10.10.23 12:00", "%d.%m.%y %H:%M"), 0);
    cr_expect_eq(time_of("01.01.20 00:00 a\n01.01.20 00:00 a\nsee 10.10.23 12:00", "%d.%m.%y %H:%M"), NONE);
}

Test(logs, what_cannot_be_read_for_sure_is_noted)
{
    static const char *const unreadable[] = {"10/10/23 12:01:05", "[10.10 12:01:05] x", "231010 120105 x",
                                             "Okt 10 12:01:05", "2023-13-10T12:01"};
    static const char *const plain[] = {"12:01:05 x", "took 12:01", "10.0.0.1 up", "1 2 3",
                                        "\tat 10/10/23 12:01:05"};
    use_zone("CST6CDT,M3.2.0,M11.1.0");
    for (size_t i = 0; i < COUNT_OF(unreadable); i++) {
        struct clock_notes notes[2] = {0};
        instant_of(unreadable[i], NULL, &notes[0]);
        instant_of(plain[i], NULL, &notes[1]);
        cr_expect(notes[0].has_unreadable && !notes[1].has_unreadable, "%zu", i);
    }
    struct clock_notes notes = {0};
    cr_expect_eq(instant_of("2023-10-10 06:00:00 CST", NULL, &notes).seconds, NOON_10_OCTOBER_2023);
    cr_expect_not(notes.has_ambiguous_zone);
    cr_expect_eq(instant_of("2023-10-10 07:00:00 IST", NULL, &notes).seconds, NOON_10_OCTOBER_2023);
    cr_expect(notes.has_ambiguous_zone && strcmp(notes.zone, "IST") == 0);
}

Test(logs, a_missing_year_is_the_latest_within_a_day_of_the_file)
{
    use_zone("UTC0");
    cr_expect_eq(time_of("Oct  9 12:00:00", NULL), -DAY);
    cr_expect_eq(time_of("Oct 11 13:00:00", NULL), DAY + HOUR);
    cr_expect_eq(time_of("Oct 11 13:00:01", NULL), 1 + HOUR - 364 * DAY);
    cr_expect_eq(time_of("Feb 29 12:00:00", NULL), 1582977600 - NOON_10_OCTOBER_2023);
}

Test(logs, local_times_agree_with_the_c_library_through_the_year)
{
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    struct calendar calendar = {0};
    for (int64_t time = NOON_10_OCTOBER_2023; time < NOON_10_OCTOBER_2023 + 366 * DAY; time += 1201) {
        struct tm parts;
        localtime_r(&(time_t){time}, &parts);
        struct date_time wall = date_time_of(calendar_wall_clock(&calendar, time));
        struct instant read = calendar_resolve(&calendar, &wall, 0);
        bool repeated =
            parts.tm_year == 123 && parts.tm_mon == 9 && parts.tm_mday == 29 && parts.tm_hour == 2;
        if (wall.hour != parts.tm_hour || wall.day != parts.tm_mday ||
            read.ambiguity != (repeated ? HOUR : 0) ||
            read.seconds + (parts.tm_isdst ? 0 : read.ambiguity) != time ||
            !time_range_holds(&(struct time_range){{time, 0, 0}, {time + 1, 0, 0}}, read))
            cr_assert_fail("%jd", (intmax_t)time);
    }
}

Test(logs, a_calendar_that_remembers_agrees_with_a_new_one)
{
    /* Each is within a minute of a change of year, of day or of zone. */
    static const int64_t walls[] = {NOON_10_OCTOBER_2023 + DAY + 2 * HOUR, NOON_10_OCTOBER_2023 + 2 * HOUR,
                                    1698548400, 1711850400, 1709251200};
    use_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    struct calendar calendar = {0};
    for (size_t i = 0; i < 20000; i++) {
        struct date_time time = date_time_of(walls[i / 4000] - (int64_t)(i / 16 % 2));
        time.second = (int)(i * 37 % 61);
        time.year *= i / 32 % 4 == 0;
        time.month *= i / 32 % 4 <= 1;
        time.day *= i / 32 % 4 <= 2;
        time.has_zone = i / 128 % 3;
        time.zone = i / 128 % 3 == 2 ? 2 * HOUR : 0;
        int64_t reference = NOON_10_OCTOBER_2023 + 30 + (i % 50 ? 0 : 200 * DAY);
        if (calendar_resolve(&calendar, &time, reference).seconds !=
            calendar_resolve(&(struct calendar){0}, &time, reference).seconds)
            cr_assert_fail("%zu", i);
    }
}

static const struct instant noon = {NOON_10_OCTOBER_2023, 0, 0};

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
        {"1:00 pm", HOUR},
        {"now", 0},
        {"today", -12 * HOUR},
        {"yesterday", -36 * HOUR},
        {"yesterday 11:00", -25 * HOUR},
        {"today 14:00 CEST", 0},
        {"90s", -90},
        {"15m", -900},
        {"1h30m", -90 * MINUTE},
        {"3d", -3 * DAY},
        {"1w", -7 * DAY},
        {"2 hours ago", -2 * HOUR},
        {"a minute ago", -60},
        {"@1696939201", 1},
        {"1696939201000", 1},
        {"[10/Oct/2023:05:00:01 -0700]", 1},
        {"Tue Oct 10 05:00:01 PDT 2023", 1},
        {"2023-10-10 05:00:01.5 PDT", 1},
        {"10 Oct 2023", -12 * HOUR},
    };
    static const char *const bad[] = {"",
                                      "soon",
                                      "5",
                                      "5y",
                                      "5 months",
                                      "2023-02-30",
                                      "25:00",
                                      "12:",
                                      "Oct",
                                      "Oct 32",
                                      "@x",
                                      "2023-10-10 12",
                                      "999999999999d",
                                      "10/10/23",
                                      "10-10",
                                      "2023-10-10 12:00 XYZ",
                                      "today12:00",
                                      "ago"};
    use_zone("UTC0");
    struct moment moment;
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect(moment_parse(cases[i].text, noon, &moment, &error) &&
                      moment.time.seconds == NOON_10_OCTOBER_2023 + cases[i].from_noon,
                  "%s", cases[i].text);
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        cr_expect_not(moment_parse(bad[i], noon, &moment, &error), "%s", bad[i]);
}

/* In days after October 10th, for a file that spans those days. */
static void expect_range(const char *since, const char *until, int first, int last, int wanted_since,
                         int wanted_until)
{
    const int64_t midnight = NOON_10_OCTOBER_2023 - 12 * HOUR;
    struct moment moments[2] = {0};
    struct error error;
    cr_assert((!since || moment_parse(since, noon, &moments[0], &error)) &&
              (!until || moment_parse(until, noon, &moments[1], &error)));
    struct time_range span = {{midnight + (int64_t)first * DAY, 0, 0},
                              {midnight + (int64_t)last * DAY, 0, 0}};
    struct time_range range = time_range_for(&moments[0], &moments[1], span, noon.seconds);
    cr_expect(!since || range.since.seconds == midnight + (int64_t)wanted_since * DAY, "%s", since);
    cr_expect(!until || range.until.seconds == midnight + (int64_t)wanted_until * DAY, "%s", until);
}

Test(logs, a_date_with_no_year_is_nearest_to_the_files_span_and_not_after_tomorrow)
{
    use_zone("UTC0");
    expect_range("Oct 5", NULL, -30, -20, -5, 0);
    expect_range(NULL, "Oct 5", -30, -20, 0, -5);
    expect_range("Oct 11", NULL, -3, 0, 1, 0);
    expect_range("Oct 12", NULL, -3, 0, -363, 0);
    expect_range("Oct 5", NULL, -740, -730, -735, 0);
    expect_range("Oct 5", NULL, -740, 0, -5, 0);
    expect_range("Dec 31", "Jan 2", -300, -280, -283, -281);
}

Test(logs, the_short_cut_for_iso_agrees_with_the_grammar)
{
    size_t read = 0;
    for (int round = 0; round < 60000; round++) {
        byte_vec text = {0};
        bytes_printf(&text, "%04d-%02d-%02d%c%02d:%02d:%02d", (int)random_below(3) * 1012,
                     (int)random_below(14), (int)random_below(33), "T t"[round % 3], (int)random_below(25),
                     (int)random_below(61), (int)random_below(62));
        random_text(&text,
                    LIST(".123", ",5", "4567891", "Z", " ", " ", "INFO", "WARN", "[", "]", "\"", "PM", "+02",
                         "7", "CET"),
                    4);
        bytes_append_repeated(&text, 'x', random_below(20));
        if (round % 4 == 0)
            text.items[random_below((uint32_t)text.count)] = (uint8_t)random_below(256);
        struct stamp stamps[2];
        bool found = stamp_scan(bytes_slice(&text), &stamps[0]);
        if (found != stamp_scan_by_grammar(bytes_slice(&text), &stamps[1]))
            cr_assert_fail("%s", bytes_string(&text));
        struct instant times[2] = {0};
        for (size_t i = 0; found && i < 2; i++) {
            struct calendar calendar = {0};
            stamps[i].form += stamp_resolve_zone(&stamps[i], &calendar) * FORM_COUNT;
            times[i] = calendar_resolve(&calendar, &stamps[i].time, 0);
        }
        if (found && (memcmp(&times[0], &times[1], sizeof *times) != 0 || stamps[0].size != stamps[1].size ||
                      stamps[0].form != stamps[1].form))
            cr_assert_fail("%s", bytes_string(&text));
        read += found;
        vec_free(&text);
    }
    cr_expect(read > 10000);
}

Test(calendar, dates_are_those_of_gmtime)
{
    for (int64_t seconds = INT64_C(-70000000000); seconds < INT64_C(260000000000);
         seconds += 7 * DAY / 2 + 1237) {
        struct tm wanted;
        gmtime_r(&(time_t){seconds}, &wanted);
        struct date_time found = date_time_of(seconds);
        if (found.year != wanted.tm_year + 1900 || found.month != wanted.tm_mon + 1 ||
            found.day != wanted.tm_mday || found.hour != wanted.tm_hour || found.minute != wanted.tm_min ||
            found.second != wanted.tm_sec)
            cr_assert_fail("%jd", (intmax_t)seconds);
    }
}
