/* What the files of one search share about time: the range, and the warnings that have been given. Any thread
 * may use it. */
#pragma once

#include "output/page.h"
#include "run/options.h"
#include "run/warnings/file_names.h"

#include <pthread.h>

struct search_times {
    const struct time_options *options;
    pthread_mutex_t lock;
    bool has_range;
    struct time_range range, span;
    struct time_range piped; /* the span of the pipes, noted as they pass, since they cannot be read again */
    atomic_bool has_told_of_unreadable, has_told_of_left_out, has_told_of_zone;
    struct file_names untimed; /* the files of a tree or an archive that have no timestamps */
};

/* If --since, --until or a test needs a year, it reads the start and the end of the newest file for that. */
void search_times_init(struct search_times *times, const struct search_options *options);

/* Sets the range and the span of a file whose clock has just been opened. If no file could give the year
 * beforehand, as a pipe cannot, the first one with times decides it. */
void search_times_give_range(struct search_times *times, struct file_clock *clock, struct calendar *calendar);

void search_times_note_piped(struct search_times *times, struct instant time);

/* For a search that has selected nothing: if the range lies outside the files' times, and standard error is a
 * terminal, says what they cover. */
void search_times_tell_span(const struct search_times *times, const struct search_options *options,
                            struct page *page);

/* Adds one message about the files with no times, and one if the range ends before it starts. False if it
 * added any. */
bool search_times_close(struct search_times *times, struct page *page);

/* What is wrong with a file in which no time was found. */
void search_times_describe_untimed(const struct time_options *options, struct error *words);
