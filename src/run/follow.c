#include "run/follow.h"

#include "base/clock.h"
#include "run/file_search.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

/* Files are polled, which unlike inotify works on network file systems and has no limit to run into. */
#define POLL_INTERVAL (100 * MILLISECOND)

/* A record is printed, though the next has not started, after this long. */
#define RECORD_SILENCE (500 * MILLISECOND)

/* A writer keeps the old file until it is told of the rotation, so that is read on for this long. */
#define ROTATION_GRACE (5 * SECOND)

enum { WITNESS_BYTES = 64 };

struct followed_file {
    struct file_search file;
    int64_t last_growth;
    /* The last bytes read. If they change, the file was emptied and has grown back between two polls. */
    uint8_t witness[WITNESS_BYTES];
    size_t witness_size;
};

struct followed {
    struct target target;
    struct followed_file *current, *rotated;
    bool finished;
};

struct follower {
    struct search *search;
    struct searcher *searcher;
    struct ordered_output output;
    VEC(struct followed) files;
};

static struct followed_file *open_reading(struct follower *follower, const struct target *target)
{
    struct followed_file *reading = memory_zeroed(1, sizeof *reading);
    if (file_search_open(&reading->file, follower->search, &follower->output, target))
        return reading;
    free(reading);
    return NULL;
}

/* What is still held, a last record or half a line, is searched as at the end of any file. */
static void close_reading(struct follower *follower, struct followed_file **reading, bool reads_on)
{
    if (!*reading)
        return;
    struct file_search *file = &(*reading)->file;
    file->file.following = false;
    file->file.at_end = !reads_on || file->file.live;
    if (!file->done && !error_is_set(&file->error) && !search_is_over(follower->search))
        file_search_continue(file, follower->searcher);
    file_search_finish(file);
    free(*reading);
    *reading = NULL;
}

static size_t read_witness(const struct file_source *source, uint8_t *bytes)
{
    size_t size = size_min(source->position, WITNESS_BYTES);
    return file_read_at(source->descriptor, bytes, size, source->position - size) == (ssize_t)size ? size : 0;
}

static bool was_truncated(struct followed_file *reading)
{
    struct file_source *source = &reading->file.file;
    uint8_t bytes[WITNESS_BYTES];
    if (source->live || fstat(source->descriptor, &source->status) != 0)
        return false;
    return (uint64_t)source->status.st_size < source->position ||
           (reading->witness_size && (read_witness(source, bytes) != reading->witness_size ||
                                      memcmp(bytes, reading->witness, reading->witness_size) != 0));
}

/* False if the file can give no more. */
static bool catch_up(struct follower *follower, struct followed_file *reading)
{
    struct file_search *file = &reading->file;
    uint64_t position = file->file.position;
    bool goes_on = file_search_continue(file, follower->searcher);
    int64_t now = clock_nanoseconds();
    if (file->file.position != position) {
        reading->last_growth = now;
        reading->witness_size = file->file.live ? 0 : read_witness(&file->file, reading->witness);
    } else if (goes_on && file->last_claim == CLAIM_HOLDING && now - reading->last_growth >= RECORD_SILENCE) {
        file->flushes = true;
        goes_on = file_search_continue(file, follower->searcher);
        file->flushes = false;
    }
    if (file->selected_count && follower->search->options->report->demand == DEMAND_FIRST_OF_ALL)
        follower->search->cancelled = true;
    return goes_on;
}

/* Whether the name now belongs to a file other than the one being read. */
static bool has_new_file(const struct followed *followed)
{
    struct stat status;
    if (followed->target.kind == TARGET_STDIN || stat(followed->target.path, &status) != 0 ||
        !S_ISREG(status.st_mode) || access(followed->target.path, R_OK) != 0)
        return false;
    const struct stat *known = followed->current ? &followed->current->file.file.status : NULL;
    return !known || known->st_ino != status.st_ino || known->st_dev != status.st_dev;
}

static void poll_file(struct follower *follower, struct followed *followed)
{
    if (followed->current && was_truncated(followed->current)) {
        close_reading(follower, &followed->current, false);
        if (followed->target.kind == TARGET_STDIN && lseek(STDIN_FILENO, 0, SEEK_SET) == 0)
            followed->current = open_reading(follower, &followed->target);
    }
    if (has_new_file(followed)) {
        close_reading(follower, &followed->rotated, true);
        followed->rotated = followed->current;
        if (followed->rotated)
            followed->rotated->last_growth = clock_nanoseconds();
        followed->current = open_reading(follower, &followed->target);
        followed->finished = !followed->current;
    }
    if (followed->rotated && (!catch_up(follower, followed->rotated) ||
                              clock_nanoseconds() - followed->rotated->last_growth > ROTATION_GRACE))
        close_reading(follower, &followed->rotated, true);
    if (followed->current && !catch_up(follower, followed->current)) {
        close_reading(follower, &followed->current, false);
        followed->finished = true;
    }
}

static void find_files(struct follower *follower)
{
    struct walk walk = {.options = &follower->search->options->walk};
    for (struct target target; walk_next(&walk, &target);) {
        target.path = memory_string(target.path);
        struct followed followed = {target, open_reading(follower, &target), NULL, false};
        /* One that is missing has been reported, and may yet appear. */
        followed.finished =
            !followed.current && (target.kind != TARGET_OPERAND || access(target.path, F_OK) == 0);
        vec_push(&follower->files, followed);
    }
    walk_free(&walk);
}

static void rest(struct search *search)
{
    sink_flush(search->sink);
    struct pollfd output = {STDOUT_FILENO, 0, 0};
    if (poll(&output, S_ISFIFO(search->options->output.st_mode), POLL_INTERVAL / MILLISECOND) > 0)
        search->sink->failure = EPIPE;
}

void search_following(struct search *search)
{
    struct follower follower = {search, searcher_hire(search), {.sink = search->sink}, {0}};
    find_files(&follower);
    for (bool any = true; any && !search_is_over(search);) {
        any = false;
        for (size_t i = 0; i < follower.files.count && !search_is_over(search); i++) {
            struct followed *followed = &follower.files.items[i];
            if (!followed->finished)
                poll_file(&follower, followed);
            any |= !followed->finished;
        }
        if (any && !search_is_over(search))
            rest(search);
    }
    for (size_t i = 0; i < follower.files.count; i++) {
        close_reading(&follower, &follower.files.items[i].rotated, true);
        close_reading(&follower, &follower.files.items[i].current, false);
        free((char *)follower.files.items[i].target.path);
    }
    vec_free(&follower.files);
    searcher_dismiss(search, follower.searcher);
}
