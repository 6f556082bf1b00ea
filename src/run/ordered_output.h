/* Where a file's output goes, so that files come out in order. While earlier files are still being searched,
 * it is held in a page. Once too much is held, or if the file is large, its search waits for its "turn" and
 * then writes directly. */
#pragma once

#include "output/sink.h"
#include "run/pipeline.h"

/* How much output the whole search holds, and how many threads share that allowance. */
struct held_total {
    atomic_size_t bytes, threads;
};

struct held_output {
    struct page page;
    struct held_total *total;
};

/* Writes the held output, and leaves the page empty and small. */
void held_output_release(struct held_output *held, struct sink *sink);

/* One with only `sink` set writes directly. */
struct ordered_output {
    struct sink *sink;
    struct job *job; /* its job in the pipeline of files; NULL once its turn has come */
    struct held_output *held;
    bool is_among_many; /* the walk has found hundreds of files */
    /* the file is compressed: waiting would leave a core idle, since the file whose turn it is seldom has
     * work for two */
    bool may_hold_much;
    bool abandoned; /* the search ended before this file, so its output is dropped */
};

void ordered_output_await_turn(struct ordered_output *output);

/* Empties the page into the output. */
void ordered_output_put(struct ordered_output *output, struct page *page);

/* A message for standard error about a file, kept in order with the rest. */
void ordered_output_say(struct ordered_output *output, const char *name, const char *words);

/* The same, but the message is dropped if one that comes earlier in the output has set `said`. */
void ordered_output_say_once(struct ordered_output *output, const char *name, const char *words,
                             atomic_bool *said);

static inline bool ordered_output_has_turn(const struct ordered_output *output)
{
    return !output->job;
}
