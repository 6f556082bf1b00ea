/* A searcher is what one thread needs to search chunks. Threads start and end with each large file, so
 * searchers are kept in a pool, and their matchers' caches and plans are not lost. */
#pragma once

#include "run/cursor/chunk_job.h"

#include <pthread.h>
#include <stdatomic.h>

struct searcher {
    struct worker worker; /* for a pipeline of chunks: `jobs`, with this searcher as its `tools` */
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
    size_t taken;
};

/* `threads` is 0 for as many as there are CPUs. */
void searcher_pool_init(struct searcher_pool *pool, const struct query *query,
                        const struct search_strategy *strategy, struct report *report, size_t threads);

/* Every searcher must have been put back. It merges their scratches into the report, and adds up their totals
 * and usage. */
void searcher_pool_free(struct searcher_pool *pool, struct totals *totals, struct usage *usage);

/* Merges the report's scratches so far, and starts new ones. `taken` must be the only searcher that is out of
 * the pool. */
void searcher_pool_merge_scratches(struct searcher_pool *pool, struct searcher *taken);

/* How many threads may work at once. The CPUs are counted at the first call, which a small search never
 * makes. */
size_t searcher_pool_threads(struct searcher_pool *pool);

struct searcher *searcher_pool_take(struct searcher_pool *pool);
void searcher_pool_put_back(struct searcher_pool *pool, struct searcher *searcher);
