/* The units that a search selects and counts: lines, or records of several lines. A chunk starts and
 * ends on a unit's edge. A record's bounds are found only when they are asked for. */
#pragma once

#include "logs/time/file_clock.h"
#include "match/matcher.h"

struct units {
    struct slice text;
    uint8_t terminator;
    bool records;
    bool is_one; /* the text is known to be one unit; `records` is then false */

    /* if not NULL, each of these runs is one record, and so is each line outside them */
    const span_vec *joins;
    const span_vec *rows; /* if not NULL, rows of several lines, inside which no record starts */
    bool has_only_rows;   /* each of `rows` is one record, and so is each line outside them */

    /* A record starts at a line that `starter` matches. If that is NULL, record_starts_at decides, with
     * `clock`. */
    struct match_scratch *starter;
    bool hides_colours; /* from `starter` */
    const struct log_clock *clock;
    bool gave_up; /* `starter` ran out of its budget on some line */
};

/* The end of the record that starts at `at`. Here and below, every offset is a line's start or the text's
 * size. */
size_t record_after(struct units *units, size_t at);

/* The start of the record that holds the line which ends at `after`, going no further back than `floor`. */
size_t record_before(struct units *units, size_t floor, size_t after);

/* The last line at or after `floor` that starts a record, or 0. */
size_t record_last_start(struct units *units, size_t floor);

/* Widens runs of lines to whole records. */
void records_around(struct units *units, span_vec *runs);

size_t units_count(struct units units, const span_vec *runs, const struct simd *simd);

static inline size_t unit_after(struct units *units, size_t at)
{
    return units->records  ? record_after(units, at)
           : units->is_one ? units->text.size
                           : line_after(units->text.bytes, at, units->text.size, units->terminator);
}

static inline size_t unit_before(struct units *units, size_t floor, size_t after)
{
    return units->records  ? record_before(units, floor, after)
           : units->is_one ? floor
                           : line_start(units->text.bytes, floor, after - 1, units->terminator);
}

/* Returns the time of the unit at `at`, which is that of its first line, and sets `after` to the unit's
 * end. */
static inline struct instant timeline_of_unit(struct timeline *timeline, struct units *units, size_t at,
                                              size_t *after)
{
    size_t first_line_end = line_after(units->text.bytes, at, units->text.size, units->terminator);
    *after = units->records || units->is_one ? unit_after(units, at) : first_line_end;
    return timeline_at(timeline, at, first_line_end);
}
