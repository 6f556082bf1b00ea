#include "run/in_turn.h"

#include "run/file_search.h"

#include <fcntl.h>
#include <unistd.h>

/* Batches grow with the number of files, so that a few large ones are still shared out. */
enum { LARGEST_BATCH = 32, FILES_PER_BATCH_STEP = 32 };

struct batch {
    struct job job;
    struct page page;
    struct target targets[LARGEST_BATCH];
    size_t count;
    byte_vec paths; /* of the targets, one after another */
};

struct file_worker {
    struct worker worker;
    struct batch batches[JOBS_PER_WORKER];
};

struct files {
    const struct running_search *search;
    struct walk walk;
    size_t count; /* of targets so far; it and the walk belong to `fill` */
};

/* Each thread holds a file open, and may load a library, so there must be descriptors enough, with some to
 * spare. The limit does not tell how many were inherited, so as many as are wanted are tried for. */
static size_t file_threads(const struct running_search *search)
{
    enum { SPARE_DESCRIPTORS = 4, DESCRIPTORS_OF_A_THREAD = 2 };
    size_t threads = searcher_pool_threads(search->pool);
    VEC(int) taken = {0};
    for (int descriptor; threads > 1 && taken.count < SPARE_DESCRIPTORS + DESCRIPTORS_OF_A_THREAD * threads &&
                         (descriptor = taken.count ? dup(taken.items[0]) : open("/", O_PATH)) >= 0;)
        vec_push(&taken, descriptor);
    threads =
        taken.count > SPARE_DESCRIPTORS ? (taken.count - SPARE_DESCRIPTORS) / DESCRIPTORS_OF_A_THREAD : 1;
    while (taken.count)
        close(vec_pop(&taken));
    vec_free(&taken);
    return threads;
}

static bool fill(void *context, struct job *job, void *tools)
{
    (void)tools;
    struct files *files = context;
    struct batch *batch = (struct batch *)job;
    size_t wanted = size_min(1 + files->count / FILES_PER_BATCH_STEP, LARGEST_BATCH);
    batch->count = batch->paths.count = 0;
    page_clear(&batch->page);
    while (batch->count < wanted && !search_is_over(files->search) &&
           walk_next(&files->walk, &batch->targets[batch->count])) {
        const char *path = batch->targets[batch->count++].path;
        bytes_append(&batch->paths, path, strlen(path) + 1);
    }
    files->count += batch->count;
    /* A second batch is the first sign that there is more than one file. */
    if (job->sequence == 1 && batch->count)
        pipeline_widen(job, file_threads(files->search));
    return batch->count > 0;
}

static void work(void *context, struct job *job, void *tools)
{
    const struct running_search *search = ((struct files *)context)->search;
    struct batch *batch = (struct batch *)job;
    struct ordered_output output = {search->sink, job, &batch->page, false};
    const char *path = (const char *)batch->paths.items;
    for (size_t i = 0; i < batch->count; i++, path += strlen(path) + 1) {
        struct file_search file;
        batch->targets[i].path = path;
        if (target_may_block(&batch->targets[i], &search->options->walk)) {
            ordered_output_await_turn(&output);
            sink_flush(search->sink);
        }
        if (output.abandoned || search_is_over(search))
            return;
        if (file_search_open(&file, search, &output, &batch->targets[i], false) != TARGET_OPENED)
            continue;
        cursor_advance(&file.cursor, tools, CURSOR_ALL_PIECES);
        if (file_search_close(&file, tools)) {
            /* Files before this one are still searched, since their messages come first. */
            pipeline_stop_after(job);
            ordered_output_await_turn(&output);
            if (!output.abandoned)
                search->status->cancelled = true;
            return;
        }
    }
}

static void emit(void *context, struct job *job)
{
    const struct running_search *search = ((struct files *)context)->search;
    sink_put(search->sink, &((struct batch *)job)->page);
    progress_meter_show(search->meter);
}

static struct worker *hire(void *context)
{
    struct file_worker *worker = memory_zeroed(1, sizeof *worker);
    worker->worker.tools = searcher_hire(((struct files *)context)->search->pool);
    for (size_t i = 0; i < JOBS_PER_WORKER; i++)
        worker->worker.jobs[i] = &worker->batches[i].job;
    return &worker->worker;
}

static void dismiss(void *context, struct worker *base)
{
    struct file_worker *worker = (struct file_worker *)base;
    searcher_dismiss(((struct files *)context)->search->pool, base->tools);
    for (size_t i = 0; i < JOBS_PER_WORKER; i++) {
        page_free(&worker->batches[i].page);
        vec_free(&worker->batches[i].paths);
    }
    free(worker);
}

void search_in_turn(const struct running_search *search)
{
    static const struct stages stages = {fill, work, NULL, NULL, emit, hire, dismiss};
    struct files files = {search, {.options = &search->options->walk}, 0};
    struct worker *worker = hire(&files);
    pipeline_run(&stages, &files, worker);
    dismiss(&files, worker);
    walk_free(&files.walk);
}
