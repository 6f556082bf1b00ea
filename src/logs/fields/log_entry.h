/* A line that is all JSON or all logfmt, taken apart: its members, and which of them are its time, its level
 * and its message. */
#pragma once

#include "logs/fields/field.h"
#include "logs/time/file_clock.h"

/* A zeroed one may be read into. It points into the line. */
struct log_entry {
    VEC(struct field) members; /* those at the top */
    struct slice object;       /* the line, if it is JSON; else empty */

    /* A value has no `bytes` if the line lacks it. The time may be in two. */
    struct slice time_value, clock_value;
    struct stamp time;
    struct slice level_value;
    enum level level;
    struct field message;
};

/* False for any other line, or if any of it would be lost. */
bool log_entry_read(struct log_entry *entry, struct slice line);

/* If it is one of Docker's lines and has nothing else: the member that has the line inside. Else NULL. */
const struct field *log_entry_dockers_log(const struct log_entry *entry);

/* Sets the time, the level and the message. A time with no year is not taken, nor a level that is not known.
 */
void log_entry_find_head(struct log_entry *entry, const struct time_options *times);
