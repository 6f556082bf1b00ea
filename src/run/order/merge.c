#include "run/order/merge.h"

#include "base/limits.h"
#include "run/cursor/file_search.h"
#include "run/drivers/each_file.h"
#include "run/order/merger.h"

enum { MOST_OPEN_FILES = 24 };

/* Limits on the selected text in memory, in chunks. */
enum {
    CHUNKS_OF_OPEN_FILES = 16,   /* for all the open files together */
    CHUNKS_OF_CLOSED_FILES = 32, /* for all the closed files together; the rest is spilled */
    CHUNKS_READ_BACK = 32,       /* for what is read back from the spill */
    CHUNKS_OF_A_ROUND = 3,       /* the least reading that is worth starting threads for */
};

struct open_file {
    struct file_search search;

    /* The cursor fills `inbox` and not the merger's backlog, so that the file can be read while the merger
     * replays. */
    struct hold hold;
    struct backlog inbox;
    struct merged_file *merged;
    char *path;
    uint32_t begun; /* how many of the target's files have been begun: an archive has several */
    enum cursor_state state;
};

struct merge {
    const struct running_search *search;
    size_t chunk_bytes;
    struct spill spill;

    pthread_mutex_t lock; /* guards the members below, while the files are begun */
    struct merger merger;
    VEC(struct open_file *) open;
    size_t free_places; /* how many more files may stay open; a pipe needs no place */
    size_t free_bytes;  /* memory left for the backlogs of closed files */
    size_t spilled_count;

    /* The state of one round. */
    VEC(struct open_file *) to_read; /* the files that this round has yet to read */
    bool shares_chunks;              /* they are fewer than the threads, so each may start its own */
    bool is_wanted;                  /* more output is wanted */
};

/* Subtracts `wanted` from `*left`, if there is that much. */
static bool claim(struct merge *merge, size_t *left, size_t wanted)
{
    pthread_mutex_lock(&merge->lock);
    bool has_room = *left >= wanted;
    *left -= has_room ? wanted : 0;
    pthread_mutex_unlock(&merge->lock);
    return has_room;
}

/* Ends the file's search, and hands the merger what is left. True if no other file is wanted. */
static bool end_file(struct open_file *file, struct searcher *searcher)
{
    bool ends_search = file_search_end(&file->search, searcher);
    backlog_take(&file->merged->backlog, &file->inbox);
    backlog_free(&file->inbox);
    return ends_search;
}

static void close_file(struct open_file *file)
{
    file_search_close(&file->search);
    free(file->path);
    free(file);
}

/* Searches the file to its end, unless it has much to give and may stay open, and then returns false. */
static bool search_at_once(struct merge *merge, struct open_file *file, struct searcher *searcher)
{
    struct backlog *backlog = &file->inbox;
    if (file->hold.outlet.keeps == KEEP_ALL) {
        file->hold.budget = merge->chunk_bytes / 2 + 1;
        /* An archive's next member cannot be read before this one has been. */
        if (!contents_is_member(&file->search.contents) &&
            (file->search.contents.file.live ||
             (cursor_advance(&file->search.cursor, searcher, CURSOR_ALL_PIECES) == CURSOR_HAS_MORE &&
              claim(merge, &merge->free_places, 1))))
            return false;
        file->hold.budget = SIZE_MAX;
        backlog->spill = &merge->spill;
    }
    cursor_advance(&file->search.cursor, searcher, CURSOR_ALL_PIECES);
    bool stays_in_memory =
        backlog->extents.count == 0 && claim(merge, &merge->free_bytes, backlog_size(backlog));
    backlog->spill = stays_in_memory ? NULL : &merge->spill;
    backlog_settle(backlog);
    return true;
}

/* False if the file stays open. */
static bool begin_file(struct merge *merge, struct open_file *file, const struct file_visit *visit)
{
    const struct order_options *order = &merge->search->options->order;
    struct merged_file *merged = file->merged = memory_zeroed(1, sizeof *merged);
    merged->has_more = true;
    hold_open(&file->hold, &file->inbox, &file->search.cursor, order->has_last ? order->last : KEEP_ALL);
    backlog_init(&merged->backlog, &file->inbox.file, file->inbox.query);
    bool is_done = search_at_once(merge, file, visit->searcher);
    pthread_mutex_lock(&merge->lock);
    merged->rank = visit->rank << 32 | file->begun++;
    merger_add(&merge->merger, merged);
    merge->spilled_count += file->inbox.extents.count > 0;
    if (!is_done)
        vec_push(&merge->open, file);
    pthread_mutex_unlock(&merge->lock);
    return is_done;
}

static bool begin_target(void *context, const struct file_visit *visit)
{
    struct merge *merge = context;
    struct open_file *file = memory_zeroed(1, sizeof *file);
    struct target target = *visit->target;
    bool ends_search = false;
    target.path = file->path = memory_string(target.path);
    file_search_init(&file->search, merge->search, visit->output, &target, visit->folder);
    while (!ends_search && file_search_next(&file->search)) {
        if (!begin_file(merge, file, visit))
            return false;
        ends_search = end_file(file, visit->searcher);
    }
    close_file(file);
    return ends_search;
}

static void read_on(const struct merge *merge, struct open_file *file, struct searcher *searcher,
                    bool has_threads)
{
    cursor_redirect(&file->search.cursor, merge->merger.replayer.output, has_threads);
    file->state = cursor_advance(&file->search.cursor, searcher,
                                 file->search.contents.file.live ? 1 : CURSOR_ALL_PIECES);
}

struct reading_job {
    struct job job;
    struct open_file *file; /* NULL for the job that replays */
};

struct reading_worker {
    struct worker worker;
    struct reading_job jobs[JOBS_PER_WORKER];
};

static bool fill(void *context, struct job *job, void *tools)
{
    (void)tools;
    struct merge *merge = context;
    if (job->sequence == 0 && merge->to_read.count)
        pipeline_start_threads(
            job, size_min(searcher_pool_threads(merge->search->pool), 1 + merge->to_read.count));
    if (job->sequence > 0 && merge->to_read.count == 0)
        return false;
    ((struct reading_job *)job)->file = job->sequence ? vec_pop(&merge->to_read) : NULL;
    return true;
}

static void work(void *context, struct job *job, void *tools)
{
    struct merge *merge = context;
    struct open_file *file = ((struct reading_job *)job)->file;
    if (file)
        read_on(merge, file, tools, merge->shares_chunks && cursor_text(&file->search.cursor)->stored);
    else
        merge->is_wanted = merger_run(&merge->merger);
}

static void emit(void *context, struct job *job)
{
    (void)context, (void)job;
}

static struct worker *new_worker(void *context)
{
    struct reading_worker *worker = memory_zeroed(1, sizeof *worker);
    worker->worker.tools = searcher_pool_take(((struct merge *)context)->search->pool);
    for (size_t i = 0; i < JOBS_PER_WORKER; i++)
        worker->worker.jobs[i] = &worker->jobs[i].job;
    return &worker->worker;
}

static void free_worker(void *context, struct worker *worker)
{
    searcher_pool_put_back(((struct merge *)context)->search->pool, worker->tools);
    free(worker);
}

/* Replays what is held, and meanwhile reads further in the files that would then run low. A pipe is read
 * afterwards, and only if its backlog is empty, since it may keep the search waiting. */
static void run_a_round(struct merge *merge)
{
    static const struct stages stages = {fill, work, NULL, NULL, emit, new_worker, free_worker};
    size_t budget = CHUNKS_OF_OPEN_FILES * merge->chunk_bytes / (2 * merge->open.count + 1) + 1;
    for (size_t i = 0; i < merge->open.count; i++) {
        struct open_file *file = merge->open.items[i];
        size_t held = backlog_size(&file->merged->backlog);
        if (!file->search.contents.file.live && held < 2 * budget)
            vec_push(&merge->to_read, file);
    }
    /* Rotated files are needed one at a time, and then that one gets a larger budget. */
    for (size_t i = 0; i < merge->to_read.count; i++)
        merge->to_read.items[i]->hold.budget =
            size_max(budget, CHUNKS_OF_A_ROUND * merge->chunk_bytes / merge->to_read.count);
    merge->shares_chunks = merge->to_read.count < searcher_pool_threads(merge->search->pool);
    struct worker *worker = new_worker(merge);
    pipeline_run(&stages, merge, worker);
    free_worker(merge, worker);
    for (size_t i = 0; i < merge->open.count; i++) {
        struct open_file *file = merge->open.items[i];
        if (file->search.contents.file.live && backlog_size(&file->merged->backlog) == 0 && merge->is_wanted)
            read_on(merge, file, merge->merger.replayer.searcher, false);
    }
}

/* Hands the merger what has been read, and closes the files that have ended, or with `all` every file. */
static void hand_over(struct merge *merge, bool all)
{
    size_t kept = 0;
    for (size_t i = 0; i < merge->open.count; i++) {
        struct open_file *file = merge->open.items[i];
        if (!all && file->state != CURSOR_EXHAUSTED) {
            backlog_take(&file->merged->backlog, &file->inbox);
            merge->open.items[kept++] = file;
            continue;
        }
        cursor_redirect(&file->search.cursor, merge->merger.replayer.output, false);
        end_file(file, merge->merger.replayer.searcher);
        close_file(file);
    }
    merge->open.count = kept;
}

static int compare_files(const void *a, const void *b)
{
    return (*(struct merged_file *const *)a)->rank < (*(struct merged_file *const *)b)->rank ? -1 : 1;
}

static int compare_open_files(const void *a, const void *b)
{
    return compare_files(&(*(struct open_file *const *)a)->merged, &(*(struct open_file *const *)b)->merged);
}

void search_merging(const struct running_search *search)
{
    const struct search_options *options = search->options;
    size_t chunk_bytes = options->reading.chunk_bytes;
    struct ordered_output output = {search->sink};
    struct merge merge = {search,
                          chunk_bytes,
                          SPILL_UNUSED,
                          PTHREAD_MUTEX_INITIALIZER,
                          {{search, NULL, &output}, true},
                          .free_places = descriptors_available(2 * MOST_OPEN_FILES) / 2,
                          .free_bytes = CHUNKS_OF_CLOSED_FILES * chunk_bytes};
    visit_each_file(search, &(struct file_visitor){begin_target, &merge, merge.free_places + 1});

    merge.merger.replayer.searcher = searcher_pool_take(search->pool);
    vec_sort(&merge.merger.files, compare_files);
    vec_sort(&merge.open, compare_open_files);
    for (size_t i = 0; i < merge.merger.files.count; i++)
        merge.merger.files.items[i]->backlog.read_size =
            size_min(CHUNKS_READ_BACK * chunk_bytes / (merge.spilled_count + 1), chunk_bytes);
    if (options->order.has_last)
        merger_keep_last(&merge.merger, options->order.last);
    merge.is_wanted = true;
    for (hand_over(&merge, false); merge.open.count && merge.is_wanted; hand_over(&merge, false))
        run_a_round(&merge);
    if (merge.is_wanted)
        merger_run(&merge.merger);
    hand_over(&merge, true);
    merger_free(&merge.merger);
    searcher_pool_put_back(search->pool, merge.merger.replayer.searcher);
    spill_close(&merge.spill);
    vec_free(&merge.open);
    vec_free(&merge.to_read);
}
