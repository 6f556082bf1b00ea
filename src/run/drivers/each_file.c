#include "run/drivers/each_file.h"

#include "base/system.h"

#include <fcntl.h>
#include <unistd.h>

/* Batches grow with the number of files, so that a few large ones are still shared out. */
enum { LARGEST_BATCH = 128, FILES_PER_BATCH_STEP = 32, MANY_FILES = 500 };

struct batch {
    struct job job;
    struct held_output held;
    VEC(struct target) targets;
    size_t first_rank;
    byte_vec paths; /* of the targets, one after another */
};

struct file_worker {
    struct worker worker;
    struct batch batches[MOST_JOBS_OF_A_WORKER];
};

struct files {
    const struct running_search *search;
    const struct file_visitor *visitor;
    struct walk walk;
    struct held_total held;
    /* several threads are running; there are enough descriptors to keep a directory open too */
    atomic_bool is_shared, has_descriptors;
    size_t count; /* targets so far; only `fill` uses it */
};

/* The limit on descriptors does not say how many were inherited, so this opens as many as it can, and closes
 * them. */
size_t descriptors_available(size_t most)
{
    enum { SPARE_DESCRIPTORS = 4 };
    VEC(int) taken = {0};
    for (int descriptor; taken.count < SPARE_DESCRIPTORS + most &&
                         (descriptor = taken.count ? dup(taken.items[0]) : open("/", OPEN_TO_SEARCH)) >= 0;)
        vec_push(&taken, descriptor);
    size_t available = taken.count - size_min(taken.count, SPARE_DESCRIPTORS);
    while (taken.count)
        close(vec_pop(&taken));
    vec_free(&taken);
    return available;
}

/* Each thread holds a file and its directory open, and may load a library. */
static void start_threads(struct files *files, struct job *job)
{
    enum { DESCRIPTORS_OF_A_THREAD = 3 };
    size_t threads = searcher_pool_threads(files->search->pool);
    size_t kept = files->visitor->kept_descriptors;
    size_t available = descriptors_available(kept + DESCRIPTORS_OF_A_THREAD * threads);
    threads = (available - size_min(available, kept)) / DESCRIPTORS_OF_A_THREAD;
    files->has_descriptors = threads > 0;
    files->is_shared = threads > 1;
    files->held.threads = size_max(threads, 1);
    pipeline_start_threads(job, threads);
}

static bool fill(void *context, struct job *job, void *tools)
{
    (void)tools;
    struct files *files = context;
    struct batch *batch = (struct batch *)job;
    size_t wanted = size_min(1 + files->count / FILES_PER_BATCH_STEP, LARGEST_BATCH);
    batch->targets.count = batch->paths.count = 0;
    page_clear(&batch->held.page);
    batch->held.total = &files->held;
    for (struct target target; batch->targets.count < wanted && !search_is_over(files->search) &&
                               walk_next(&files->walk, &target);) {
        vec_push(&batch->targets, target);
        bytes_append(&batch->paths, target.path, strlen(target.path) + 1);
    }
    batch->first_rank = files->count;
    files->count += batch->targets.count;
    /* A second batch is the first sign that there is more than one file. */
    if (job->sequence == 1 && batch->targets.count)
        start_threads(files, job);
    return batch->targets.count > 0;
}

static void visit_batch(const struct files *files, struct job *job, struct searcher *searcher,
                        struct open_folder *folder)
{
    const struct running_search *search = files->search;
    const struct file_visitor *visitor = files->visitor;
    struct batch *batch = (struct batch *)job;
    struct ordered_output output = {search->sink, job, &batch->held, batch->first_rank >= MANY_FILES};
    const char *path = (const char *)batch->paths.items;
    for (size_t i = 0; i < batch->targets.count; i++, path += strlen(path) + 1) {
        batch->targets.items[i].path = path;
        if (target_may_block(&batch->targets.items[i], &search->options->walk)) {
            ordered_output_await_turn(&output);
            sink_flush(search->sink);
        }
        if (output.abandoned || search_is_over(search))
            return;
        if (visitor->visit(visitor->context,
                           &(struct file_visit){&batch->targets.items[i], batch->first_rank + i, searcher,
                                                &output, folder})) {
            /* Files before this one are still searched, since their messages come first. */
            pipeline_stop_after(job);
            ordered_output_await_turn(&output);
            if (!output.abandoned)
                search->status->cancelled = true;
            return;
        }
    }
}

static void work(void *context, struct job *job, void *tools)
{
    struct files *files = context;
    struct open_folder folder = {0};
    if (files->is_shared)
        walk_list_ahead(&files->walk);
    visit_batch(files, job, tools, files->has_descriptors ? &folder : NULL);
    open_folder_close(&folder);
}

static void emit(void *context, struct job *job)
{
    const struct running_search *search = ((struct files *)context)->search;
    held_output_release(&((struct batch *)job)->held, search->sink);
    progress_meter_show(search->meter);
}

static struct worker *new_worker(void *context)
{
    const struct files *files = context;
    struct file_worker *worker = memory_zeroed(1, sizeof *worker);
    if (files->is_shared && files->visitor->kept_descriptors == 0)
        thread_keep_own_descriptors();
    worker->worker.tools = searcher_pool_take(files->search->pool);
    for (size_t i = 0; i < MOST_JOBS_OF_A_WORKER; i++)
        worker->worker.jobs[i] = &worker->batches[i].job;
    return &worker->worker;
}

static void free_worker(void *context, struct worker *base)
{
    struct file_worker *worker = (struct file_worker *)base;
    searcher_pool_put_back(((struct files *)context)->search->pool, base->tools);
    for (size_t i = 0; i < MOST_JOBS_OF_A_WORKER; i++) {
        page_free(&worker->batches[i].held.page);
        vec_free(&worker->batches[i].targets);
        vec_free(&worker->batches[i].paths);
    }
    free(worker);
}

void visit_each_file(const struct running_search *search, const struct file_visitor *visitor)
{
    static const struct stages stages = {fill, work, NULL, NULL, emit, new_worker, free_worker};
    struct files files = {search, visitor, .held.threads = 1};
    walk_init(&files.walk, &search->options->walk);
    struct worker *worker = new_worker(&files);
    pipeline_run(&stages, &files, worker);
    free_worker(&files, worker);
    walk_free(&files.walk);
}
