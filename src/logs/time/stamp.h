/* The grammar of timestamps. Each is a date whose day and month cannot be mistaken, a joint, a clock, and
 * what may follow a clock:
 *
 *   date:   [Wed[,]] and one of 2024-05-01, 2024/5/1, 2024.05.01, 20240501, 2024 May 1, May 1[,] [2024],
 *           01/May/2024, 1 May [2024], logcat's 05-01, and klog's I0501, I240501 or I20240501
 *   joint:  T, a colon, a dash, a comma, a tab or spaces
 *   clock:  10:00[:07], 10.00.07 or 100007
 *   after:  [.123] [PM] [Z, +02:00, -03, GMT+2 or CEST] [2024] */
#pragma once

#include "logs/time/calendar.h"
#include "logs/time/scan.h"

/* The form of a timestamp's date. Timestamps of one form count as the same format. */
enum stamp_form {
    FORM_DASHED,
    FORM_SLASHED,
    FORM_DOTTED,
    FORM_JOINED,
    FORM_YEAR_AND_NAME,
    FORM_NAME_FIRST,
    FORM_WEEKDAY_AND_NAME,
    FORM_DAY_FIRST,
    FORM_LOGCAT,
    FORM_KLOG,
    FORM_EPOCH,
    FORM_CUSTOM, /* by --time-format */
    FORM_KEYED,  /* any, under the time key of a JSON object */
    FORM_COUNT
};

struct stamp {
    enum stamp_form form;
    size_t size; /* of its text; a zone's name is left out, unless more of the timestamp follows it */
    struct date_time time;

    /* The word after the clock, if it could be a zone's name. `names_a_zone` is set if its position proves
     * that it is; otherwise only zone_read can tell. */
    char zone_name[LONGEST_ZONE_NAME];
    size_t zone_name_size;
    bool names_a_zone;
};

/* Reads a timestamp at the very start of the text. */
bool stamp_scan(struct slice text, struct stamp *stamp);

/* The slow twin of stamp_scan, with no short cut for ISO 8601. It may also record a level as a possible
 * zone's name. */
bool stamp_scan_by_grammar(struct slice text, struct stamp *stamp);

/* Reads a number of seconds, milli-, micro- or nanoseconds since 1970, which are told apart by their size. It
 * may have a fraction and an exponent, and must fall from 2001 to 2037. */
bool stamp_scan_epoch(struct slice text, struct stamp *stamp);

/* Whether the text starts with what a person would take for a date and a clock, whether or not it can be
 * read. */
bool stamp_is_likely(struct slice text);

/* Whether there is a clock anywhere in it. */
bool stamp_has_clock(struct slice text);

/* The parts of the grammar, for other parsers. A failure may leave the scanner anywhere. */
bool stamp_scan_date(struct scanner *scanner, struct stamp *stamp);
bool stamp_scan_clock(struct scanner *scanner,
                      /* the clock and what follows it; call it after the date, if there is one */
                      struct stamp *stamp);
void stamp_scan_zone(struct scanner *scanner, struct stamp *stamp);

/* Starts a stamp that has no parts yet. */
static inline void stamp_clear(struct stamp *stamp, enum stamp_form form)
{
    stamp->form = form;
    stamp->time = (struct date_time){0};
    stamp->zone_name_size = 0;
    stamp->names_a_zone = false;
}

/* Turns the zone's name into an offset, where it has one. */
enum zone_meaning stamp_resolve_zone(struct stamp *stamp, struct calendar *calendar);
