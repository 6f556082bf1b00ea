/* How one file tells the time: the format that its first lines vote for, and the time in force as it is read.
 */
#pragma once

#include "input/reading.h"
#include "logs/detect.h"
#include "logs/timeline.h"

struct time_options {
    struct moment since, until;
    const char *format; /* for strptime, or NULL */
    bool sorted;        /* the user promises that the lines are in time order */
};

/* All that it takes to give the lines of one chunk their times, on any thread. */
struct chunk_times {
    struct log_clock clock;
    instant inherited; /* in force before the first line */
    struct time_range range;
};

/* It belongs to whoever reads the file in order. */
struct file_clock {
    const struct file_source *file;
    const struct text_rules *rules;
    struct chunk_times next; /* for the chunk that comes next */
    struct detector detector;
    uint64_t detected_bytes;
    bool format_is_final;
};

/* If it `needs_format`, the first lines vote: as many as can be had without waiting. They stay unread. */
void file_clock_open(struct file_clock *clock, const struct time_options *options, const struct text *text,
                     const struct text_rules *rules, bool needs_format);

/* While the format is open, lets those of these whole lines vote that have not. They start at `offset`. */
void file_clock_learn(struct file_clock *clock, struct slice lines, uint64_t offset);

/* For each chunk in order. With a `calendar`, the time in force moves on to the chunk's end. */
struct chunk_times file_clock_stamp(struct file_clock *clock, const struct chunk *chunk,
                                    struct calendar *calendar);

/* Where a line lies, beside the start of the range. */
enum line_place file_clock_place(const struct file_clock *clock, struct calendar *calendar,
                                 struct slice line);

/* The options alone cannot tell that, if --since has no year. */
bool file_clock_has_backward_range(const struct file_clock *clock);

/* Sets `words` if the file has lines, and the time options cannot be applied to them. */
void file_clock_explain_failure(const struct file_clock *clock, struct error *words);

struct timeline chunk_timeline(const struct chunk_times *times, const struct chunk *chunk,
                               struct calendar *calendar);

/* For a piece that was loaded out of order: sets the inherited time, if the first line needs one, from the
 * lines just before. False if those do not tell. */
bool chunk_times_look_back(struct chunk_times *times, const struct piece *piece, struct calendar *calendar);

static inline bool time_options_have_range(const struct time_options *options)
{
    return options->since.given || options->until.given;
}
