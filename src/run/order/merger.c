#include "run/order/merger.h"

#include "base/clock.h"
#include "logs/time/calendar.h"
#include "run/order/reselect.h"

void merger_add(struct merger *merger, struct merged_file *file)
{
    file->latest = file->newest = NO_TIME;
    vec_push(&merger->files, file);
}

struct merged_file *merger_hold(struct merger *merger, struct cursor *cursor, uint64_t keeps, uint64_t rank)
{
    struct merged_file *file = memory_zeroed(1, sizeof *file);
    hold_open(&file->hold, &file->backlog, cursor, keeps);
    file->rank = rank;
    merger_add(merger, file);
    return file;
}

/* In the hour that daylight saving repeats, a file whose times go back has reached the hour's second pass. */
static struct instant choose_reading(struct instant time, struct instant latest)
{
    time.seconds += time.ambiguity && time.seconds + MINUTE < latest.seconds ? time.ambiguity : 0;
    return time;
}

/* Notes the time of the file's next selected unit. */
static void place_by(struct merged_file *file, struct instant time)
{
    file->latest = file->next = time = choose_reading(time, file->latest);
    file->goes_back |=
        instant_is_known(time) && instant_is_known(file->newest) &&
        instant_before((struct instant){time.seconds + MINUTE, time.nanoseconds, 0}, file->newest);
    file->newest = instant_before(file->newest, time) ? time : file->newest;
}

/* Sets the time by which the file's first unit is ordered. False if the backlog is empty.
 *
 * A group of context goes by its first selected unit. If it is trailing context that a range of time has
 * separated from its selected unit, it goes by its own first unit. Other context goes straight after the unit
 * above it, as does a line with no time, since NO_TIME sorts first. */
static bool place_first_unit(const struct merger *merger, struct merged_file *file)
{
    struct held_unit unit;
    if (!backlog_peek(&file->backlog, 0, &unit))
        return false;
    file->next = NO_TIME;
    if (!merger->by_time || !(unit.selected || unit.opens_group))
        return true;
    if (unit.is_trailing) {
        file->next = choose_reading(unit.state.time, file->latest);
        return true;
    }
    for (size_t at = 0; !unit.selected;)
        if (!backlog_peek(&file->backlog, at += backlog_step(&unit), &unit))
            return !file->backlog.fault;
    place_by(file, unit.state.time);
    return true;
}

static bool goes_first(const struct merged_file *a, const struct merged_file *b)
{
    return instant_before(a->next, b->next) || (!instant_before(b->next, a->next) && a->rank < b->rank);
}

static void sift_down(struct merger *merger, size_t at)
{
    struct merged_file **heap = merger->heap.items;
    for (size_t child; (child = 2 * at + 1) < merger->heap.count; at = child) {
        child += child + 1 < merger->heap.count && goes_first(heap[child + 1], heap[child]);
        if (!goes_first(heap[child], heap[at]))
            break;
        struct merged_file *parent = heap[at];
        heap[at] = heap[child];
        heap[child] = parent;
    }
}

static void order_heap(struct merger *merger)
{
    for (size_t i = merger->heap.count / 2; i-- > 0;)
        sift_down(merger, i);
}

/* What the open files with empty backlogs may still bring. */
struct empty_files {
    bool has_more, is_waiting;
};

static void note_empty(const struct merger *merger, struct merged_file *file, struct empty_files *empty_files)
{
    if (file->backlog.is_complete)
        backlog_clear(&file->backlog);
    if (merger->by_time && !file->backlog.is_complete)
        *(file->has_more ? &empty_files->has_more : &empty_files->is_waiting) = true;
}

static struct empty_files build_heap(struct merger *merger)
{
    struct empty_files empty_files = {0};
    merger->heap.count = 0;
    for (size_t i = 0; i < merger->files.count; i++)
        if (place_first_unit(merger, merger->files.items[i]))
            vec_push(&merger->heap, merger->files.items[i]);
        else
            note_empty(merger, merger->files.items[i], &empty_files);
    order_heap(merger);
    return empty_files;
}

/* Restores the heap after its first file has lost a unit. */
static void replace_first(struct merger *merger, struct empty_files *empty_files)
{
    struct merged_file *first = merger->heap.items[0];
    if (!place_first_unit(merger, first)) {
        note_empty(merger, first, empty_files);
        merger->heap.items[0] = vec_pop(&merger->heap);
    }
    sift_down(merger, 0);
}

/* Skips `count` of the file's selected units, and orders the file by the next. False if there is none. */
static bool place_after_skipping(struct merged_file *file, uint64_t count)
{
    struct held_unit unit;
    backlog_skip(&file->backlog, count);
    if (!backlog_peek(&file->backlog, file->backlog.skipped_bytes, &unit))
        return false;
    place_by(file, unit.state.time);
    return true;
}

static void skip_earliest(struct merger *merger, uint64_t kept)
{
    uint64_t selected = 0;
    merger->heap.count = 0;
    for (size_t i = 0; i < merger->files.count; i++) {
        selected += merger->files.items[i]->backlog.selected;
        if (place_after_skipping(merger->files.items[i], 0))
            vec_push(&merger->heap, merger->files.items[i]);
    }
    order_heap(merger);
    for (; selected > kept && merger->heap.count; selected--) {
        if (!place_after_skipping(merger->heap.items[0], 1))
            merger->heap.items[0] = vec_pop(&merger->heap);
        sift_down(merger, 0);
    }
}

void merger_keep_last(struct merger *merger, uint64_t count)
{
    if (merger->by_time)
        skip_earliest(merger, count);
    for (size_t i = 0; i < merger->files.count; i++)
        backlog_reselect(&merger->files.items[i]->backlog, merger->replayer.searcher->selector);
}

/* The latest time among the units that may wait no longer. A file with more to read is catching up, so its
 * lines count as old. */
static struct instant latest_overdue(const struct merger *merger)
{
    int64_t due = clock_nanoseconds() - merger->idle_after;
    struct instant latest = NO_TIME;
    for (size_t i = 0; i < merger->heap.count; i++) {
        struct merged_file *file = merger->heap.items[i];
        struct held_unit unit;
        for (size_t at = 0;
             backlog_peek(&file->backlog, at, &unit) && (file->has_more || unit.arrival <= due);
             at += backlog_step(&unit)) {
            struct instant time = unit.state.time;
            time.seconds += time.ambiguity;
            latest = instant_before(latest, time) ? time : latest;
        }
    }
    return latest;
}

static void warn_of_disorder(struct merger *merger, struct merged_file *file)
{
    if (!file->goes_back || file->has_told_of_disorder)
        return;
    file->has_told_of_disorder = true;
    replayer_flush(&merger->replayer);
    ordered_output_say(merger->replayer.output, (const char *)file->backlog.file.name.bytes,
                       "warning: its times go back, and --merge keeps each file's own order; --sort-by time "
                       "orders every line");
}

static void end_file(struct merger *merger, struct merged_file *file)
{
    warn_of_disorder(merger, file);
    replay_end(&merger->replayer, &file->backlog, &file->progress);
    backlog_free(&file->backlog);
    free(file);
}

void merger_end_finished_files(struct merger *merger)
{
    size_t kept = 0;
    for (size_t i = 0; i < merger->files.count; i++) {
        struct merged_file *file = merger->files.items[i];
        if (file->backlog.is_complete && !backlog_peek(&file->backlog, 0, &(struct held_unit){0}))
            end_file(merger, file);
        else
            merger->files.items[kept++] = file;
    }
    merger->files.count = kept;
}

/* Labels have one width, so that they sort as text. "-", for no time, sorts first. */
static void label_with_time(byte_vec *label, struct instant time)
{
    label->count = 0;
    if (!instant_is_known(time)) {
        bytes_append_string(label, "-\t");
        return;
    }
    struct date_time utc = date_time_of(time.seconds);
    date_time_append(label, &utc);
    bytes_printf(label, ".%09dZ\t", (int)time.nanoseconds);
}

bool merger_run(struct merger *merger)
{
    struct empty_files empty_files = build_heap(merger);
    struct instant overdue = merger->idle_after ? latest_overdue(merger) : NO_TIME;
    while (merger->heap.count && !empty_files.has_more) {
        struct merged_file *first = merger->heap.items[0];
        if (empty_files.is_waiting && instant_before(overdue, first->next))
            break;
        warn_of_disorder(merger, first);
        if (merger->replayer.search->options->order.shows_times)
            label_with_time(&merger->replayer.label, first->latest);
        if (!replay_unit(&merger->replayer, &first->backlog, &first->progress) && !first->backlog.fault)
            return false;
        replace_first(merger, &empty_files);
    }
    return replayer_flush(&merger->replayer);
}

void merger_free(struct merger *merger)
{
    for (size_t i = 0; i < merger->files.count; i++)
        end_file(merger, merger->files.items[i]);
    replayer_free(&merger->replayer);
    vec_free(&merger->files);
    vec_free(&merger->heap);
}
