#include "run/pipeline.h"

#include "base/system.h"
#include "base/vec.h"

enum { STAGE_FREE, STAGE_BUSY, STAGE_WORKED, STAGE_LINKED, STAGE_FORMATTED };

struct pipeline {
    const struct stages *stages;
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t sleepers;

    struct job *oldest, *newest; /* the jobs in use, as a list in order */
    struct job *unlinked;        /* the oldest that has not been linked */
    size_t filled, last; /* how many have been filled, and the sequence of the last that may be emitted */
    bool filling, exhausted;

    bool has_threads;
    VEC(pthread_t) threads;
};

/* A pipeline with one thread takes no lock. That is safe because threads are started only from `fill`, while
 * the lock is not held. */
static void lock(struct pipeline *pipeline)
{
    if (pipeline->has_threads)
        pthread_mutex_lock(&pipeline->lock);
}

static void unlock(struct pipeline *pipeline)
{
    if (pipeline->has_threads)
        pthread_mutex_unlock(&pipeline->lock);
}

static void announce(struct pipeline *pipeline)
{
    if (pipeline->sleepers)
        pthread_cond_broadcast(&pipeline->changed);
}

static void await_change(struct pipeline *pipeline)
{
    pipeline->sleepers++;
    pthread_cond_wait(&pipeline->changed, &pipeline->lock);
    pipeline->sleepers--;
}

/* Marks the job busy and releases the lock. False if the job comes after the last, so that the stage is to be
 * skipped. */
static bool begin_stage(struct pipeline *pipeline, struct job *job)
{
    bool wanted = job->sequence <= pipeline->last;
    job->stage = STAGE_BUSY;
    unlock(pipeline);
    return wanted;
}

static void end_stage(struct pipeline *pipeline, struct job *job, int stage)
{
    lock(pipeline);
    job->stage = stage;
    announce(pipeline);
}

/* Each try_ function is called with the lock held. It runs one stage of one job if it can, and returns
 * whether it did. */
static bool try_emit(struct pipeline *pipeline)
{
    struct job *job = pipeline->oldest;
    if (!job || job->stage != STAGE_FORMATTED)
        return false;
    if (begin_stage(pipeline, job))
        pipeline->stages->emit(pipeline->context, job);
    end_stage(pipeline, job, STAGE_FREE);
    pipeline->oldest = job->next;
    return true;
}

static bool try_link(struct pipeline *pipeline, struct worker *worker)
{
    struct job *job = pipeline->unlinked;
    if (!job || job->stage != STAGE_WORKED)
        return false;
    bool formats = begin_stage(pipeline, job) && pipeline->stages->link &&
                   pipeline->stages->link(pipeline->context, job, worker->tools);
    end_stage(pipeline, job, formats ? STAGE_LINKED : STAGE_FORMATTED);
    pipeline->unlinked = job->next;
    return true;
}

/* The oldest job goes first. So a job that waits for its turn waits only for jobs that some thread is
 * running, and there is no deadlock. */
static bool try_format(struct pipeline *pipeline, struct worker *worker)
{
    struct job *job = pipeline->oldest;
    while (job && job->stage != STAGE_LINKED)
        job = job->next;
    if (!job)
        return false;
    if (begin_stage(pipeline, job))
        pipeline->stages->format(pipeline->context, job, worker->tools);
    end_stage(pipeline, job, STAGE_FORMATTED);
    return true;
}

static bool try_fill(struct pipeline *pipeline, struct worker *worker)
{
    size_t free = 0;
    while (worker->jobs[free] && worker->jobs[free]->stage != STAGE_FREE)
        free++;
    if (pipeline->filling || pipeline->exhausted || !worker->jobs[free])
        return false;
    struct job *job = worker->jobs[free];
    *job = (struct job){.pipeline = pipeline, .sequence = pipeline->filled++};
    pipeline->filling = true;
    begin_stage(pipeline, job);
    bool filled = pipeline->stages->fill(pipeline->context, job, worker->tools);
    end_stage(pipeline, job, STAGE_FREE);
    pipeline->filling = false;
    pipeline->exhausted |= !filled;
    if (!filled)
        return true;

    *(pipeline->oldest ? &pipeline->newest->next : &pipeline->oldest) = job;
    pipeline->newest = job;
    if (!pipeline->unlinked)
        pipeline->unlinked = job;
    if (begin_stage(pipeline, job))
        pipeline->stages->work(pipeline->context, job, worker->tools);
    end_stage(pipeline, job, STAGE_WORKED);
    return true;
}

/* Later stages come first, so that jobs are finished before more input is taken. */
static void serve(struct pipeline *pipeline, struct worker *worker)
{
    lock(pipeline);
    while (pipeline->oldest || pipeline->filling || !pipeline->exhausted)
        if (!try_emit(pipeline) && !try_link(pipeline, worker) && !try_format(pipeline, worker) &&
            !try_fill(pipeline, worker))
            await_change(pipeline);
    unlock(pipeline);
}

static void *run_thread(void *argument)
{
    struct pipeline *pipeline = argument;
    struct worker *worker = pipeline->stages->new_worker(pipeline->context);
    serve(pipeline, worker);
    pipeline->stages->free_worker(pipeline->context, worker);
    return NULL;
}

void pipeline_run(const struct stages *stages, void *context, struct worker *worker)
{
    struct pipeline pipeline = {
        .stages = stages,
        .context = context,
        .lock = BRIEF_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .last = SIZE_MAX,
    };
    serve(&pipeline, worker);
    for (size_t i = 0; i < pipeline.threads.count; i++)
        pthread_join(pipeline.threads.items[i], NULL);
    vec_free(&pipeline.threads);
    pthread_mutex_destroy(&pipeline.lock);
    pthread_cond_destroy(&pipeline.changed);
}

void pipeline_start_threads(struct job *job, size_t threads)
{
    struct pipeline *pipeline = job->pipeline;
    if (pipeline->has_threads || threads < 2)
        return;
    pipeline->has_threads = true;
    for (pthread_t thread;
         pipeline->threads.count + 1 < threads && thread_start(&thread, run_thread, pipeline);)
        vec_push(&pipeline->threads, thread);
}

void pipeline_stop_after(struct job *job)
{
    struct pipeline *pipeline = job->pipeline;
    lock(pipeline);
    pipeline->last = size_min(pipeline->last, job->sequence);
    pipeline->exhausted = true;
    announce(pipeline);
    unlock(pipeline);
}

bool pipeline_await_turn(struct job *job)
{
    struct pipeline *pipeline = job->pipeline;
    lock(pipeline);
    while (pipeline->oldest && pipeline->oldest != job && job->sequence <= pipeline->last)
        await_change(pipeline);
    bool wanted = job->sequence <= pipeline->last;
    unlock(pipeline);
    return wanted;
}

bool pipeline_has_turn(struct job *job)
{
    struct pipeline *pipeline = job->pipeline;
    lock(pipeline);
    bool has_turn = !pipeline->oldest || pipeline->oldest == job;
    unlock(pipeline);
    return has_turn;
}
