/* One file's clock (see log_clock.h) as the file is read. It is learnt from the first lines, and again
 * wherever lines stop fitting it. */
#pragma once

#include "input/reading.h"
#include "logs/time/ballot.h"
#include "logs/time/moment.h"
#include "logs/time/timeline.h"

struct time_options {
    struct moment since, until;
    const char *format;                    /* for strptime, or NULL */
    const char *field;                     /* the name of the field that holds the time, or NULL */
    const struct log_formats *log_formats; /* which may have that field; or NULL */
    bool has_yearless_test;                /* --where compares `time` with a moment that has no year */
    bool sorted;                           /* the user promises that the lines are in time order */
};

/* All that is needed to give the lines of one chunk their times, on any thread. */
struct chunk_times {
    struct log_clock clock;
    struct instant inherited; /* the time of the line before the first */
    /* if `arrival` is set: the offset from which lines are new, as --follow sees them written */
    uint64_t new_from;
    struct instant arrival;
    uint64_t voted_until; /* the lines before this offset have been counted in a ballot */
    struct time_range range;
    struct time_range span; /* the times in the search's newest file, if some moment needs a year */
    struct clock_notes *notes;
};

/* It belongs to whichever thread reads the file in order, and must not be moved. A zeroed one may be
 * freed. */
struct file_clock {
    const struct text *text;
    const struct text_rules *rules;
    struct chunk_times next; /* for the chunk that comes next; the caller sets its `range` and `span` */
    bool has_lines, has_found_a_time;
    struct clock_notes notes;

    struct log_clock settled; /* what the closed ballots decided */
    struct ballot ballot;
    bool is_voting, is_first_ballot;
    unsigned familiar_forms;
    uint64_t examined_until;
    bool ends_with_a_time; /* the last line that was examined has a time */
};

/* Learns the clock from as many of the first lines as can be had without waiting. They stay unread. `header`
 * may be NULL. */
void file_clock_open(struct file_clock *clock, const struct time_options *options, const struct text *text,
                     const struct text_rules *rules, const struct header *header);
void file_clock_free(struct file_clock *clock);

/* Sets the header for the lines from now on. */
static inline void file_clock_set_header(struct file_clock *clock, const struct header *header)
{
    clock->settled.header = clock->next.clock.header = header;
}

/* Learns from any of these whole lines that it has not seen. They start at `offset`. */
void file_clock_learn(struct file_clock *clock, struct slice lines, uint64_t offset);

/* Returns the times for a chunk. Call it for each chunk in order, while the source stands just after that
 * chunk, since it may look ahead. With a `calendar`, the inherited time moves on to the chunk's last line.
 * `long_rows` is as in a timeline. */
struct chunk_times file_clock_for_chunk(struct file_clock *clock, const struct chunk *chunk,
                                        const span_vec *long_rows, struct calendar *calendar);

/* Goes on after lines that did not pass through file_clock_for_chunk. `time` is that of the last one, and
 * `is_own` says whether that line has it itself. */
void file_clock_resume(struct file_clock *clock, struct instant time, bool is_own);

/* Records that the lines from `offset` on are being written now. Only the first call counts. */
void file_clock_catch_up(struct file_clock *clock, uint64_t offset);

/* The first line with a time among those that voted, or an empty text. Call it before anything is read. */
struct slice file_clock_first_timed_line(const struct file_clock *clock);

/* The first and last times among the lines that have been looked ahead at, or NO_TIME. Call it before
 * anything is read. */
struct time_range file_clock_span_ahead(const struct file_clock *clock, struct calendar *calendar);

/* Where a line lies relative to the start of the range. */
enum line_place file_clock_place(const struct file_clock *clock, struct calendar *calendar,
                                 struct slice line);

/* In a sorted file: whether no later line can be in the range. */
bool file_clock_is_past_range(const struct file_clock *clock);

/* A timeline for the chunk, which borrows `times`. */
struct timeline chunk_timeline(const struct chunk_times *times, const struct chunk *chunk,
                               const span_vec *long_rows, struct calendar *calendar);

/* Completes the times of a piece that was loaded out of order. If its first line has no time, it finds the
 * inherited one in the lines just before. False if those do not tell, or if the chunk may have a new layout,
 * which must be learnt in order. */
bool chunk_times_complete(struct chunk_times *times, const struct piece *piece, struct calendar *calendar);

static inline bool time_options_have_range(const struct time_options *options)
{
    return options->since.given || options->until.given;
}
