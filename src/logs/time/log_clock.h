/* Which time a line has. A wrong time hides lines in silence, so a date counts only by one of these rules:
 *
 *   1. it starts the line, after at most brackets or a priority;
 *   2. the line is JSON, logfmt or a row of columns, and it is under the time key;
 *   3. it is in a well-known layout, or in one of the file's own. Behind the prefix of docker compose or
 *      kubectl, any of these counts as a layout.
 *
 * --time-field takes the place of all three, and --time-format comes before them. */
#pragma once

#include "logs/fields/columns/header.h"
#include "logs/fields/log_format.h"
#include "logs/time/layout.h"

#include <stdatomic.h>

enum { MOST_LAYOUTS = 12 };

/* The rules by which one file's lines have their times. It is a plain value, so each chunk can have a
 * copy. */
struct log_clock {
    const char *field, *format;            /* --time-field and --time-format; either may be NULL */
    const struct log_formats *log_formats; /* which may have the field; or NULL */
    const struct header *header;           /* or NULL */
    /* `format` starts the lines, so the same text elsewhere in a line is not a time */
    bool format_starts_lines;
    /* `format` fits none of the first lines; the other rules are then off, so that the user is told */
    bool format_is_alone;

    bool has_times; /* some of the first lines have times */
    size_t layout_count;
    struct layout layouts[MOST_LAYOUTS]; /* the commonest first */
    int64_t reference;                   /* when the file was last written, in seconds */
};

enum time_rule { RULE_NONE, RULE_FIELD, RULE_FORMAT, RULE_START, RULE_KEY, RULE_LAYOUT };

struct line_stamp {
    struct stamp stamp;
    size_t position;  /* 0 if it is under a key */
    struct slice key; /* or empty */
};

/* What the user should be warned of. Any thread may set these; read them only when the threads have ended. */
struct clock_notes {
    atomic_bool has_unreadable; /* a line starts with a date and a clock that cannot be read */
    atomic_bool
        /* a matching line was left out for having no time of its own, though a date in it is in the range */
        has_left_out;
    atomic_bool has_ambiguous_zone;
    char zone[LONGEST_ZONE_NAME + 1];
};

/* Finds a line's timestamp, and returns the rule that gave it. The line must have no colour codes. */
enum time_rule log_clock_find(const struct log_clock *clock, struct slice line, struct line_stamp *found);

/* The time that a line itself has, or NO_TIME. The line may have colour codes. `notes` may be NULL. */
struct instant log_clock_read(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                              struct clock_notes *notes);

/* Whether some date in the line, wherever that stands, lies in the range. */
bool log_clock_mentions(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                        const struct time_range *range);

/* The length of any brackets and syslog priority at the start of a line. A timestamp after those still counts
 * as starting it. */
size_t line_opening_length(struct slice line);
