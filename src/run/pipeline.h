/* Jobs that several threads work on at once and that finish in order.
 *
 *   fill    one thread at a time, in order     take the next piece of input
 *   work    in parallel                        search it
 *   link    one at a time, in order            take over what the job before left: line numbers, context
 *   format  in parallel                        make its output
 *   emit    one at a time, in order            write that
 *
 * A thread owns a few jobs and takes no more input while all are in use, which bounds memory. No
 * thread is started until pipeline_start_threads asks for them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct pipeline;

/* The first member of a caller's job. */
struct job {
    struct pipeline *pipeline;
    struct job *next;
    size_t sequence;
    int stage;
};

/* How many jobs a thread owns: usually, and when jobs differ greatly in size. */
enum { JOBS_PER_WORKER = 4, MOST_JOBS_OF_A_WORKER = 32 };

/* A thread's jobs, which start zeroed, and the state that it passes to each stage. */
struct worker {
    struct job *jobs[MOST_JOBS_OF_A_WORKER + 1]; /* NULL after the last */
    void *tools;
};

struct stages {
    bool (*fill)(void *context, struct job *job, void *tools); /* false if there is no more */
    void (*work)(void *context, struct job *job, void *tools);
    /* returns whether to format the job; if NULL, none is */
    bool (*link)(void *context, struct job *job, void *tools);
    void (*format)(void *context, struct job *job, void *tools);
    void (*emit)(void *context, struct job *job);

    /* Called on each thread that the pipeline starts, at its beginning and its end. */
    struct worker *(*new_worker)(void *context);
    void (*free_worker)(void *context, struct worker *worker);
};

/* Returns when every job is done. The calling thread is `worker`. */
void pipeline_run(const struct stages *stages, void *context, struct worker *worker);

/* Call it from `fill`. It starts threads until there are `threads`, or the system refuses more. */
void pipeline_start_threads(struct job *job, size_t threads);

/* No later job is filled, linked or emitted. */
void pipeline_stop_after(struct job *job);

/* Waits until every earlier job has been emitted. False if this one is not going to be. */
bool pipeline_await_turn(struct job *job);

/* Whether pipeline_await_turn would return at once. */
bool pipeline_has_turn(struct job *job);
