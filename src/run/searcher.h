/* A searcher is one thread's tools. Threads come and go with large files, so searchers are kept in a pool and
 * hired, and what their matchers have learnt is not lost. */
#pragma once

#include "run/cursor/chunk_job.h"

#include <pthread.h>
#include <stdatomic.h>

struct searcher {
    struct worker worker; /* for a pipeline of chunks: these jobs, and this searcher as its tools */
    struct chunk_job jobs[JOBS_PER_WORKER];
    struct selector *selector;
    struct report_scratch *report_scratch; /* NULL if the report takes no chunks */
    struct totals totals;                  /* of the files that it has finished */
    struct searcher *next_idle;
};

/* Any thread may use it. */
struct searcher_pool {
    const struct query *query;
    const struct search_strategy *strategy;
    struct report *report;
    atomic_size_t threads;
    pthread_mutex_t lock;
    struct searcher *idle;
    size_t hired;
};

/* `threads` is 0 for as many as there are CPUs. */
void searcher_pool_init(struct searcher_pool *pool, const struct query *query,
                        const struct search_strategy *strategy, struct report *report, size_t threads);

/* Every searcher must have been dismissed. Merges their scratches into the report, and adds up their figures.
 */
void searcher_pool_free(struct searcher_pool *pool, struct totals *totals, struct usage *usage);

/* Merges the report's scratches so far, and starts new ones. No searcher but `hired` may be hired. */
void searcher_pool_merge_scratches(struct searcher_pool *pool, struct searcher *hired);

/* How many threads may work at once. The CPUs are counted at the first call, which a small search never
 * makes. */
size_t searcher_pool_threads(struct searcher_pool *pool);

struct searcher *searcher_hire(struct searcher_pool *pool);
void searcher_dismiss(struct searcher_pool *pool, struct searcher *searcher);
