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

/* How one file tells the time. It is a plain value, so each chunk can have a copy. */
struct log_clock {
    const char *field, *format;            /* the options; either may be NULL */
    const struct log_formats *log_formats; /* which may have the field; or NULL */
    const struct header *header;           /* or NULL */
    bool format_starts_lines;              /* so elsewhere in a line it is text */
    bool format_is_alone; /* it fits none of the first lines, and the rules must not hide that */

    bool has_times; /* some of the first lines do */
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

/* What the user should be told of, as any thread comes across it. Read it only when they have ended. */
struct clock_notes {
    atomic_bool has_unreadable; /* a line starts with a date and a clock that cannot be read */
    atomic_bool
        has_left_out; /* a matching line with no time of its own, though a date in it is in the range */
    atomic_bool has_ambiguous_zone;
    char zone[LONGEST_ZONE_NAME + 1];
};

/* The line must have no colour codes. */
enum time_rule log_clock_find(const struct log_clock *clock, struct slice line, struct line_stamp *found);

/* The time that a line itself says, or NO_TIME. It may have colour codes. `notes` may be NULL. */
struct instant log_clock_read(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                              struct clock_notes *notes);

/* Whether some date in the line, wherever that stands, lies in the range. */
bool log_clock_mentions(const struct log_clock *clock, struct calendar *calendar, struct slice line,
                        const struct time_range *range);

/* The length of the brackets and the priority that a timestamp may follow and still start the line. */
size_t line_opening_length(struct slice line);
