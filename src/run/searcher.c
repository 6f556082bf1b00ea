#include "run/searcher.h"

#include "base/cpus.h"

#include <assert.h>

void searcher_pool_init(struct searcher_pool *pool, const struct query *query,
                        const struct search_strategy *strategy, struct report *report, size_t threads)
{
    *pool = (struct searcher_pool){query, strategy, report, threads, .lock = PTHREAD_MUTEX_INITIALIZER};
}

size_t searcher_pool_threads(struct searcher_pool *pool)
{
    if (!pool->threads)
        pool->threads = cpus_available();
    return pool->threads;
}

static struct searcher *new_searcher(const struct searcher_pool *pool)
{
    struct searcher *searcher = memory_zeroed(1, sizeof *searcher);
    searcher->worker.tools = searcher;
    for (size_t i = 0; i < JOBS_PER_WORKER; i++)
        searcher->worker.jobs[i] = &searcher->jobs[i].job;
    searcher->selector = selector_new(pool->query, pool->strategy);
    searcher->report_scratch = report_scratch_new(pool->report);
    return searcher;
}

struct searcher *searcher_pool_take(struct searcher_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    struct searcher *searcher = pool->idle ? pool->idle : new_searcher(pool);
    pool->idle = searcher->next_idle;
    pool->taken++;
    pthread_mutex_unlock(&pool->lock);
    return searcher;
}

void searcher_pool_put_back(struct searcher_pool *pool, struct searcher *searcher)
{
    pthread_mutex_lock(&pool->lock);
    searcher->next_idle = pool->idle;
    pool->idle = searcher;
    pool->taken--;
    pthread_mutex_unlock(&pool->lock);
}

void searcher_pool_merge_scratches(struct searcher_pool *pool, struct searcher *taken)
{
    assert(pool->taken == 1);
    taken->next_idle = pool->idle;
    for (struct searcher *searcher = taken; searcher; searcher = searcher->next_idle) {
        report_scratch_merge(searcher->report_scratch);
        searcher->report_scratch = report_scratch_new(pool->report);
    }
}

static void free_job(struct chunk_job *job)
{
    chunk_free(&job->input.piece.chunk);
    vec_free(&job->input.long_rows);
    vec_free(&job->input.origins);
    selection_free(&job->selection);
    chunk_context_free(&job->place.context);
    page_free(&job->page);
}

void searcher_pool_free(struct searcher_pool *pool, struct totals *totals, struct usage *usage)
{
    assert(pool->taken == 0);
    for (struct searcher *searcher; (searcher = pool->idle); free(searcher)) {
        pool->idle = searcher->next_idle;
        for (size_t i = 0; i < JOBS_PER_WORKER; i++)
            free_job(&searcher->jobs[i]);
        selector_free(searcher->selector, usage);
        report_scratch_merge(searcher->report_scratch);
        totals_add(totals, &searcher->totals);
    }
    pthread_mutex_destroy(&pool->lock);
}
