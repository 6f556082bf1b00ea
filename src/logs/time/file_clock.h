/* One file's clock as it is read: learnt from its first lines, and again wherever lines stop fitting it. */
#pragma once

#include "input/reading.h"
#include "logs/time/ballot.h"
#include "logs/time/moment.h"
#include "logs/time/timeline.h"

struct time_options {
    struct moment since, until;
    const char *format;                    /* for strptime, or NULL */
    const char *field;                     /* that holds the time, or NULL */
    const struct log_formats *log_formats; /* which may have that field; or NULL */
    bool has_yearless_test;                /* --where compares `time` with such a moment */
    bool sorted;                           /* the user promises that the lines are in time order */
};

/* All that it takes to give the lines of one chunk their times, on any thread. */
struct chunk_times {
    struct log_clock clock;
    struct instant inherited; /* in force before the first line */
    uint64_t new_from; /* the offset from which lines are written as they are followed, if `arrival` is set */
    struct instant arrival;
    uint64_t voted_until; /* the lines before this offset have had their say on the clock */
    struct time_range range;
    struct time_range span; /* of the search's newest file, if some moment needs a year */
    struct clock_notes *notes;
};

/* It belongs to whoever reads the file in order, and must not move. A zeroed one may be freed. */
struct file_clock {
    const struct text *text;
    const struct text_rules *rules;
    struct chunk_times next; /* for the chunk that comes next; the caller sets its `range` and `span` */
    bool has_lines, has_found_a_time;
    struct clock_notes notes;

    struct log_clock settled; /* what the ballots that have closed decided */
    struct ballot ballot;
    bool is_voting, is_first_ballot;
    unsigned familiar_forms;
    uint64_t examined_until;
    bool ends_with_a_time; /* the last line that was examined has one */
};

/* The first lines vote: as many as can be had without waiting. They stay unread. `header` may be NULL. */
void file_clock_open(struct file_clock *clock, const struct time_options *options, const struct text *text,
                     const struct text_rules *rules, const struct header *header);
void file_clock_free(struct file_clock *clock);

/* For the lines from now on. */
static inline void file_clock_set_header(struct file_clock *clock, const struct header *header)
{
    clock->settled.header = clock->next.clock.header = header;
}

/* Learns from those of these whole lines that it has not seen. They start at `offset`. */
void file_clock_learn(struct file_clock *clock, struct slice lines, uint64_t offset);

/* For each chunk in order, while the source stands just after it: it may look ahead there. With a `calendar`,
 * the time in force moves on to the chunk's end. `long_rows` is as in a timeline. */
struct chunk_times file_clock_stamp(struct file_clock *clock, const struct chunk *chunk,
                                    const span_vec *long_rows, struct calendar *calendar);

/* After lines that were not stamped here: the time in force, and whether that is the last line's own. */
void file_clock_resume(struct file_clock *clock, struct instant time, bool is_own);

/* Says that what comes from `offset` on is being written now, unless that has been said. */
void file_clock_catch_up(struct file_clock *clock, uint64_t offset);

/* Before anything is read: the first line among those that voted that has a time, or an empty one. */
struct slice file_clock_first_timed_line(const struct file_clock *clock);

/* Before anything is read: from the first time to the last among the lines that have been looked ahead at.
 * They are NO_TIME if there is none. */
struct time_range file_clock_span_ahead(const struct file_clock *clock, struct calendar *calendar);

/* Where a line lies, beside the start of the range. */
enum line_place file_clock_place(const struct file_clock *clock, struct calendar *calendar,
                                 struct slice line);

/* In a sorted file: whether no later line can be in the range. */
bool file_clock_is_past_range(const struct file_clock *clock);

/* It borrows `times`. */
struct timeline chunk_timeline(const struct chunk_times *times, const struct chunk *chunk,
                               const span_vec *long_rows, struct calendar *calendar);

/* For a piece that was loaded out of order: sets the inherited time, if the first line needs one, from the
 * lines just before. False if those do not tell, or if the chunk's lines may need a layout that must be
 * learnt in order. */
bool chunk_times_complete(struct chunk_times *times, const struct piece *piece, struct calendar *calendar);

static inline bool time_options_have_range(const struct time_options *options)
{
    return options->since.given || options->until.given;
}
