#include "run/order/merge.h"

#include "base/limits.h"
#include "run/cursor/file_search.h"
#include "run/drivers/each_file.h"
#include "run/order/merger.h"

enum { MOST_OPEN_FILES = 24 };

/* How much selected text is in memory, in chunks. */
enum {
    CHUNKS_OF_OPEN_FILES = 16,   /* of them all */
    CHUNKS_OF_CLOSED_FILES = 32, /* the rest of theirs is spilled… */
    CHUNKS_READ_BACK = 32,       /* …and this much of that is read back at a time */
    CHUNKS_OF_A_ROUND = 3,       /* the least that is worth starting threads for */
};

struct open_file {
    struct file_search search;

    /* The cursor's, so that the file can be read while the merger has what came before. */
    struct hold hold;
    struct backlog inbox;
    struct merged_file *merged;
    char *path;
    uint32_t begun; /* how many files of the target: an archive has several */
    enum cursor_state state;
};

struct merge {
    const struct running_search *search;
    size_t chunk_bytes;
    struct spill spill;

    pthread_mutex_t lock; /* over the rest, while the files are begun */
    struct merger merger;
    VEC(struct open_file *) open;
    size_t free_places; /* among those; a pipe needs none */
    size_t free_bytes;  /* for files that are closed */
    size_t spilled_count;

    /* One round. */
    VEC(struct open_file *) needy; /* the files that are yet to be read */
    bool shares_chunks;            /* those are too few for the threads, so each may start its own */
    bool is_wanted;                /* the output, still */
};

/* Takes `wanted` off `*left` if there is that much. */
static bool claim(struct merge *merge, size_t *left, size_t wanted)
{
    pthread_mutex_lock(&merge->lock);
    bool has_room = *left >= wanted;
    *left -= has_room ? wanted : 0;
    pthread_mutex_unlock(&merge->lock);
    return has_room;
}

/* Hands the merger what is left. True if no other file is wanted. */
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

/* False if the file has more, and stays open. */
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
    struct open_file *file; /* NULL to replay */
};

struct reading_worker {
    struct worker worker;
    struct reading_job jobs[JOBS_PER_WORKER];
};

static bool fill(void *context, struct job *job, void *tools)
{
    (void)tools;
    struct merge *merge = context;
    if (job->sequence == 0 && merge->needy.count)
        pipeline_widen(job, size_min(searcher_pool_threads(merge->search->pool), 1 + merge->needy.count));
    if (job->sequence > 0 && merge->needy.count == 0)
        return false;
    ((struct reading_job *)job)->file = job->sequence ? vec_pop(&merge->needy) : NULL;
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

static struct worker *hire(void *context)
{
    struct reading_worker *worker = memory_zeroed(1, sizeof *worker);
    worker->worker.tools = searcher_hire(((struct merge *)context)->search->pool);
    for (size_t i = 0; i < JOBS_PER_WORKER; i++)
        worker->worker.jobs[i] = &worker->jobs[i].job;
    return &worker->worker;
}

static void dismiss(void *context, struct worker *worker)
{
    searcher_dismiss(((struct merge *)context)->search->pool, worker->tools);
    free(worker);
}

/* Replays what is held, and meanwhile reads on in the files that would then run low. A pipe is read
 * afterwards, and only if it must be, since it may keep the search waiting. */
static void run_a_round(struct merge *merge)
{
    static const struct stages stages = {fill, work, NULL, NULL, emit, hire, dismiss};
    size_t budget = CHUNKS_OF_OPEN_FILES * merge->chunk_bytes / (2 * merge->open.count + 1) + 1;
    for (size_t i = 0; i < merge->open.count; i++) {
        struct open_file *file = merge->open.items[i];
        size_t held = backlog_size(&file->merged->backlog);
        if (!file->search.contents.file.live && held < 2 * budget)
            vec_push(&merge->needy, file);
    }
    /* Rotated files are needed one at a time, and then that one gets more. */
    for (size_t i = 0; i < merge->needy.count; i++)
        merge->needy.items[i]->hold.budget =
            size_max(budget, CHUNKS_OF_A_ROUND * merge->chunk_bytes / merge->needy.count);
    merge->shares_chunks = merge->needy.count < searcher_pool_threads(merge->search->pool);
    struct worker *worker = hire(merge);
    pipeline_run(&stages, merge, worker);
    dismiss(merge, worker);
    for (size_t i = 0; i < merge->open.count; i++) {
        struct open_file *file = merge->open.items[i];
        if (file->search.contents.file.live && backlog_size(&file->merged->backlog) == 0 && merge->is_wanted)
            read_on(merge, file, merge->merger.replayer.searcher, false);
    }
}

/* Hands the merger what has been read, and closes the files that have ended, or `all`. */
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

    merge.merger.replayer.searcher = searcher_hire(search->pool);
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
    searcher_dismiss(search->pool, merge.merger.replayer.searcher);
    spill_close(&merge.spill);
    vec_free(&merge.open);
    vec_free(&merge.needy);
}
