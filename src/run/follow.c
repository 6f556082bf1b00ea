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

/* A file that grows has no final size, so it cannot be shared out among threads by position. */
const struct needs follow_needs = {0, WAIVES_EVERYTHING & ~WAIVES_ORDER};

/* One of the files that have borne a name. */
struct generation {
    struct file_search search;
    int64_t last_growth;
    /* The last bytes read. If they change, the file was emptied and has grown back between two polls. */
    uint8_t witness[WITNESS_BYTES];
    size_t witness_size;
};

struct followed {
    struct target target;
    struct generation *current, *rotated; /* either may be NULL */
    bool finished;
};

struct follower {
    const struct running_search *search;
    struct searcher *searcher;
    struct ordered_output output;
    VEC(struct followed) files;
};

static struct generation *open_generation(struct follower *follower, const struct target *target)
{
    struct generation *generation = memory_zeroed(1, sizeof *generation);
    if (!file_search_open(&generation->search, follower->search, &follower->output, target)) {
        free(generation);
        return NULL;
    }
    generation->search.file.following = true;
    return generation;
}

/* What is still held, a last record or half a line, is searched as at the end of any file. Unless it
 * `reads_on`, nothing more is read first. */
static void close_generation(struct follower *follower, struct generation **generation, bool reads_on)
{
    if (!*generation)
        return;
    struct file_search *search = &(*generation)->search;
    search->file.following = false;
    search->file.at_end = !reads_on || search->file.live;
    if (!search_is_over(follower->search))
        cursor_advance(&search->cursor, follower->searcher, CURSOR_ALL_PIECES);
    if (file_search_close(search, follower->searcher))
        follower->search->status->cancelled = true;
    free(*generation);
    *generation = NULL;
}

static size_t read_witness(const struct file_source *source, uint8_t *bytes)
{
    size_t size = size_min(source->position, WITNESS_BYTES);
    return file_read_at(source->descriptor, bytes, size, source->position - size) == (ssize_t)size ? size : 0;
}

static bool was_truncated(struct generation *generation)
{
    struct file_source *source = &generation->search.file;
    uint8_t bytes[WITNESS_BYTES];
    if (source->live || fstat(source->descriptor, &source->status) != 0)
        return false;
    return (uint64_t)source->status.st_size < source->position ||
           (generation->witness_size && (read_witness(source, bytes) != generation->witness_size ||
                                         memcmp(bytes, generation->witness, generation->witness_size) != 0));
}

/* False if the file can give no more. */
static bool catch_up(struct follower *follower, struct generation *generation)
{
    struct file_source *file = &generation->search.file;
    struct cursor *cursor = &generation->search.cursor;
    uint64_t position = file->position;
    enum cursor_state state = cursor_advance(cursor, follower->searcher, CURSOR_ALL_PIECES);
    int64_t now = clock_nanoseconds();
    if (file->position != position) {
        generation->last_growth = now;
        generation->witness_size = file->live ? 0 : read_witness(file, generation->witness);
    } else if (state == CURSOR_HOLDING && now - generation->last_growth >= RECORD_SILENCE) {
        state = cursor_flush(cursor, follower->searcher);
    }
    return state != CURSOR_EXHAUSTED;
}

/* Whether the name now belongs to a file other than the one being read. */
static bool has_new_file(const struct followed *followed)
{
    struct stat status;
    if (followed->target.kind == TARGET_STDIN || stat(followed->target.path, &status) != 0 ||
        !S_ISREG(status.st_mode) || access(followed->target.path, R_OK) != 0)
        return false;
    const struct stat *known = followed->current ? &followed->current->search.file.status : NULL;
    return !known || known->st_ino != status.st_ino || known->st_dev != status.st_dev;
}

static void poll_file(struct follower *follower, struct followed *followed)
{
    if (followed->current && was_truncated(followed->current)) {
        close_generation(follower, &followed->current, false);
        if (followed->target.kind == TARGET_STDIN && lseek(STDIN_FILENO, 0, SEEK_SET) == 0)
            followed->current = open_generation(follower, &followed->target);
    }
    if (has_new_file(followed)) {
        close_generation(follower, &followed->rotated, true);
        followed->rotated = followed->current;
        if (followed->rotated)
            followed->rotated->last_growth = clock_nanoseconds();
        followed->current = open_generation(follower, &followed->target);
        followed->finished = !followed->current;
    }
    if (followed->rotated && (!catch_up(follower, followed->rotated) ||
                              clock_nanoseconds() - followed->rotated->last_growth > ROTATION_GRACE))
        close_generation(follower, &followed->rotated, true);
    if (followed->current && !catch_up(follower, followed->current)) {
        close_generation(follower, &followed->current, false);
        followed->finished = true;
    }
}

static void find_files(struct follower *follower)
{
    struct walk walk = {.options = &follower->search->options->walk};
    for (struct target target; walk_next(&walk, &target);) {
        target.path = memory_string(target.path);
        struct followed followed = {target, open_generation(follower, &target), NULL, false};
        /* One that is missing has been reported, and may yet appear. */
        followed.finished =
            !followed.current && (target.kind != TARGET_OPERAND || access(target.path, F_OK) == 0);
        vec_push(&follower->files, followed);
    }
    walk_free(&walk);
}

static void rest(const struct running_search *search)
{
    sink_flush(search->sink);
    struct pollfd output = {STDOUT_FILENO, 0, 0};
    if (poll(&output, S_ISFIFO(search->options->output.st_mode), POLL_INTERVAL / MILLISECOND) > 0)
        search->sink->failure = EPIPE;
}

void search_following(const struct running_search *search)
{
    struct follower follower = {search, searcher_hire(search->pool), {.sink = search->sink}, {0}};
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
        close_generation(&follower, &follower.files.items[i].rotated, true);
        close_generation(&follower, &follower.files.items[i].current, false);
        free((char *)follower.files.items[i].target.path);
    }
    vec_free(&follower.files);
    searcher_dismiss(search->pool, follower.searcher);
}
