/* Where the output of a file goes, so that files come out in order. While those before it are still being
 * searched, it is held in a page. Once too much is held, or the file is large, the search waits for its turn
 * and writes directly. */
#pragma once

#include "output/sink.h"
#include "run/pipeline.h"

/* How much output is held in the whole search, and by how many threads. */
struct held_total {
    atomic_size_t bytes, threads;
};

struct held_output {
    struct page page;
    struct held_total *total;
};

/* Writes it, and leaves it empty and small. */
void held_output_release(struct held_output *held, struct sink *sink);

/* With only `sink` set, the turn has come. */
struct ordered_output {
    struct sink *sink;
    struct job *job; /* in the pipeline of files; NULL once its turn has come */
    struct held_output *held;
    bool is_among_many; /* the walk has found hundreds of files */
    bool may_hold_much; /* waiting would leave a core idle, since the file whose turn it is seldom has work
                           for two */
    bool abandoned;     /* the search ended before this file, so its output is dropped */
};

void ordered_output_await_turn(struct ordered_output *output);

/* Empties the page into the output. */
void ordered_output_put(struct ordered_output *output, struct page *page);

/* A message for standard error about a file, kept in order with the rest. */
void ordered_output_say(struct ordered_output *output, const char *name, const char *words);

/* The same, unless a message that comes earlier in the output has set `said`. */
void ordered_output_say_once(struct ordered_output *output, const char *name, const char *words,
                             atomic_bool *said);

static inline bool ordered_output_has_turn(const struct ordered_output *output)
{
    return !output->job;
}
