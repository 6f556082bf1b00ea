/* A line that is all JSON or all logfmt, taken apart: its members, and which of them are its time, its level
 * and its message. */
#pragma once

#include "logs/fields/field.h"
#include "logs/time/file_clock.h"

/* A zeroed one may be read into. Its slices point into the line. */
struct log_entry {
    VEC(struct field) members; /* the top-level ones */
    struct slice object;       /* the line, if it is JSON; else empty */

    /* A value has NULL `bytes` if the line lacks it. The time may be in two values, a date and a clock. */
    struct slice time_value, clock_value;
    struct stamp time;
    struct slice level_value;
    enum level level;
    struct field message;
};

/* False if the line is not all JSON or all logfmt, so that some of it would be lost. */
bool log_entry_read(struct log_entry *entry, struct slice line);

/* If the entry is one of Docker's, with nothing else in it: the member that holds the program's line.
 * Otherwise NULL. */
const struct field *log_entry_dockers_log(const struct log_entry *entry);

/* Finds the time, the level and the message. A time with no year is not taken, nor is a level that is not
 * known. */
void log_entry_find_head(struct log_entry *entry, const struct time_options *times);
