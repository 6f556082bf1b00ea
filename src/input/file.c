#include "input/file.h"

#include "base/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

/* Once a pipe has given this much, its buffer is enlarged to this size. A larger one would not stay in the
 * cache. */
#define BUSY_PIPE_BYTES (256 * KIB)

#define FIRST_READ_BYTES (64 * KIB)

static bool is_ready(const struct file_source *file, int idle_after)
{
    return !file->live || poll(&(struct pollfd){file->descriptor, POLLIN, 0}, 1, idle_after) > 0;
}

static ssize_t read_when_ready(struct file_source *file, uint8_t *bytes, size_t capacity)
{
    for (;;) {
        if (file->idle_after >= 0 ? !is_ready(file, file->idle_after)
                                  : file->waiter.wait && !is_ready(file, 0) &&
                                        !file->waiter.wait(file->waiter.context, file->descriptor))
            return SOURCE_PAUSED;
        ssize_t count = read(file->descriptor, bytes, capacity);
        if (count >= 0)
            return count;
        if (errno != EINTR && (errno != EAGAIN || !file->live)) {
            error_format(file->source.error, "%s", strerror(errno));
            return SOURCE_FAILED;
        }
        if (errno == EAGAIN && !file->waiter.wait)
            is_ready(file, -1);
    }
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct file_source *file = (struct file_source *)source;
    if (file->waiter.goes_on && file->position - file->asked_at >= MIB) {
        file->asked_at = file->position;
        if (!file->waiter.goes_on(file->waiter.context))
            return SOURCE_PAUSED;
    }
    ssize_t count = file->at_end ? 0 : read_when_ready(file, bytes, capacity);
    if (count <= 0)
        return count == 0 && file->following && !file->live ? SOURCE_PAUSED : count;
    bool was_busy = file->position >= BUSY_PIPE_BYTES;
    file->position += (uint64_t)count;
    if (S_ISFIFO(file->status.st_mode) && !was_busy && file->position >= BUSY_PIPE_BYTES)
        system_enlarge_pipe(file->descriptor, BUSY_PIPE_BYTES);
    /* A short read that stops at the known size is the last. That spares a small file the read that returns
     * nothing. */
    file->at_end = !file->live && !file->following && (size_t)count < capacity &&
                   file->position == (uint64_t)file->status.st_size;
    return count;
}

static uint64_t skip_hole(struct source *source)
{
    struct file_source *file = (struct file_source *)source;
    uint64_t size = (uint64_t)file->status.st_size;
    if (file->live || file->position >= size)
        return 0;
    uint64_t skipped = system_skip_hole(file->descriptor, file->position, size) - file->position;
    file->position += skipped;
    return skipped;
}

static uint64_t skip_unread(struct source *source, uint64_t most)
{
    struct file_source *file = (struct file_source *)source;
    uint64_t size = (uint64_t)file->status.st_size;
    if (file->live || file->position >= size)
        return 0;
    uint64_t distance = most < size - file->position ? most : size - file->position;
    if (lseek(file->descriptor, (off_t)(file->position + distance), SEEK_SET) < 0)
        return 0;
    file->position += distance;
    return distance;
}

static void set_up(struct file_source *file, int descriptor, struct error *error)
{
    *file = (struct file_source){
        .source = {fetch, .skip_hole = skip_hole, .skip_unread = skip_unread, .error = error},
        .descriptor = descriptor,
        .idle_after = -1};
}

static bool ask_for_status(struct file_source *file)
{
    if (fstat(file->descriptor, &file->status) != 0)
        return false;
    file->live = !S_ISREG(file->status.st_mode) ||
                 (file->status.st_size == 0 && file_system_of(file->descriptor) == FILE_SYSTEM_ON_DEMAND);
    return true;
}

bool file_source_init(struct file_source *file, int descriptor, bool inherited, struct error *error)
{
    set_up(file, descriptor, error);
    if (!ask_for_status(file))
        return false;
    off_t origin = inherited && !file->live ? lseek(descriptor, 0, SEEK_CUR) : 0;
    file->origin = file->position = origin > 0 ? (uint64_t)origin : 0;
    return true;
}

bool file_source_init_on_disk(struct file_source *file, int descriptor, struct error *error)
{
    enum { SECTOR_BYTES = 512 };
    set_up(file, descriptor, error);
    byte_vec *ahead = &file->source.ahead;
    vec_reserve(ahead, FIRST_READ_BYTES + 2 * TEXT_PADDING);
    ssize_t count = read(descriptor, ahead->items + TEXT_PADDING, FIRST_READ_BYTES);
    file->position = count > 0 ? (size_t)count : 0;
    file->source.taken = TEXT_PADDING;
    ahead->count = TEXT_PADDING + (size_t)file->position;
    /* A short read usually means the end. A bad sector also cuts a read short, but only at a sector's
     * edge. */
    if (file->position % SECTOR_BYTES == 0 || vec_last(ahead) != '\n')
        return ask_for_status(file);
    file->status = (struct stat){.st_mode = S_IFREG, .st_size = (off_t)count};
    file->source.over = true;
    return true;
}

ssize_t file_source_extend(struct file_source *file, struct source *source, size_t most, int idle_after)
{
    file->idle_after = idle_after;
    ssize_t result = source_extend(source, most);
    file->idle_after = -1;
    return result;
}

bool file_source_seek(struct file_source *file, uint64_t position)
{
    file->source.ahead.count = file->source.taken = 0;
    file->position = position;
    file->at_end = false;
    file->source.over = lseek(file->descriptor, (off_t)position, SEEK_SET) < 0;
    file->source.state = SOURCE_FAILED;
    return !file->source.over || error_set(file->source.error, "%s", strerror(errno));
}

bool file_source_is_sparse(struct file_source *file)
{
    uint64_t size = (uint64_t)file->status.st_size;
    return !file->live && file->position < size && system_has_hole(file->descriptor, file->position, size);
}

bool file_source_has_shrunk(const struct file_source *file)
{
    struct stat now;
    return file->position < (uint64_t)file->status.st_size && fstat(file->descriptor, &now) == 0 &&
           now.st_size < file->status.st_size;
}

int file_write(int descriptor, struct slice bytes)
{
    while (bytes.size) {
        ssize_t count = write(descriptor, bytes.bytes, bytes.size);
        if (count < 0 && errno == EAGAIN)
            poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, -1);
        else if (count == 0 || (count < 0 && errno != EINTR))
            return count ? errno : ENOSPC;
        else if (count > 0)
            bytes = slice_after(bytes, (size_t)count);
    }
    return 0;
}

int file_write_at(int descriptor, struct slice bytes, uint64_t position)
{
    for (size_t done = 0; done < bytes.size;) {
        ssize_t count = pwrite(descriptor, bytes.bytes + done, bytes.size - done, (off_t)(position + done));
        if (count == 0 || (count < 0 && errno != EINTR))
            return count ? errno : ENOSPC;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

ssize_t file_read_at(int descriptor, uint8_t *bytes, size_t size, uint64_t position)
{
    size_t done = 0;
    while (done < size) {
        ssize_t count = pread(descriptor, bytes + done, size - done, (off_t)(position + done));
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return -1;
        done += count > 0 ? (size_t)count : 0;
    }
    return (ssize_t)done;
}

int file_open_in(int directory, const char *path, int flags)
{
    int opened;
    do {
        opened = openat(directory, path, flags | O_CLOEXEC | O_NOCTTY);
    } while (opened < 0 && errno == EINTR);
    return opened;
}

/* Closes the directory unless it is AT_FDCWD, and keeps errno. */
static void close_directory(int directory)
{
    int cause = errno;
    if (directory >= 0)
        close(directory);
    errno = cause;
}

/* Opens the directories at the start of a long path, until the rest is short enough for a system call.
 * Returns the last of them, or -1, and moves `path` past it. */
static int open_long_prefix(const char **path)
{
    int directory = AT_FDCWD;
    while (directory != -1 && strnlen(*path, PATH_MAX) == PATH_MAX) {
        const char *slash = memrchr(*path + 1, '/', PATH_MAX - 2);
        if (!slash)
            break;
        char part[PATH_MAX] = "";
        memcpy(part, *path, (size_t)(slash - *path));
        int deeper = file_open_in(directory, part, OPEN_TO_SEARCH);
        close_directory(directory);
        directory = deeper;
        *path = slash + 1;
    }
    return directory;
}

int file_open(const char *path, int flags)
{
    int directory = open_long_prefix(&path);
    int opened = directory == -1 ? -1 : file_open_in(directory, path, flags);
    close_directory(directory);
    return opened;
}

mode_t file_type(const char *path, bool follows)
{
    struct stat status;
    int directory = open_long_prefix(&path);
    bool is_known =
        directory != -1 && fstatat(directory, path, &status, follows ? 0 : AT_SYMLINK_NOFOLLOW) == 0;
    close_directory(directory);
    return is_known ? status.st_mode : 0;
}

const char *temporary_folder(void)
{
    const char *named = getenv("TMPDIR");
    return named && *named ? named : "/tmp";
}
