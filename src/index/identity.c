#include "index/identity.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/limits.h"
#include "input/file.h"

#define HASHED_BYTES (8 * KIB)

/* The kernel stamps files by a clock that moves in ticks. Some file systems keep only whole or even seconds.
 */
#define TICK (20 * MILLISECOND)
#define COARSE_TICK (2 * SECOND)

static uint64_t nanoseconds_of(struct timespec time)
{
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* A hash of the bytes just before `end`, or 0 if the file lacks them. */
static uint64_t hash_before(int descriptor, uint64_t end)
{
    uint8_t bytes[HASHED_BYTES];
    size_t size = size_within(end, sizeof bytes);
    return file_read_at(descriptor, bytes, size, end - size) == (ssize_t)size
               ? hash_bytes_from(1, bytes, size)
               : 0;
}

static uint64_t hash_head(const struct file_identity *identity, int descriptor)
{
    return hash_before(descriptor, size_within(identity->size, HASHED_BYTES));
}

struct file_identity identity_take(int descriptor, const struct stat *status)
{
    struct file_identity identity = {status->st_dev,
                                     status->st_ino,
                                     (uint64_t)system_birth_time(descriptor),
                                     nanoseconds_of(status->st_mtim),
                                     nanoseconds_of(status->st_ctim),
                                     (uint64_t)status->st_size};
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t tick = status->st_ctim.tv_nsec ? TICK : COARSE_TICK;
    int64_t age = (int64_t)(nanoseconds_of(now) - identity.changed);
    int64_t wait = age > 0 ? tick - age : tick;
    if (wait > 0)
        nanosleep(&(struct timespec){(time_t)(wait / SECOND), (long)(wait % SECOND)}, NULL);
    identity.head_hash = hash_head(&identity, descriptor);
    return identity;
}

bool identity_complete(struct file_identity *identity, int descriptor, uint64_t known_size)
{
    identity->known_size = known_size;
    identity->tail_hash = hash_before(descriptor, known_size);
    return identity->tail_hash && identity->head_hash == hash_head(identity, descriptor);
}

bool identity_is_at(const struct file_identity *identity, const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == identity->device && status.st_ino == identity->inode;
}

enum freshness identity_check(const struct file_identity *identity, const char *path, int descriptor,
                              const struct stat *status)
{
    uint64_t size = (uint64_t)status->st_size;
    bool has_grown = size > identity->size;
    if (status->st_dev != identity->device || status->st_ino != identity->inode ||
        (!has_grown && (size < identity->size || nanoseconds_of(status->st_mtim) != identity->written)) ||
        (uint64_t)system_birth_time(descriptor) != identity->born ||
        hash_head(identity, descriptor) != identity->head_hash ||
        hash_before(descriptor, identity->known_size) != identity->tail_hash)
        return FILE_CHANGED;
    /* If only the time of change differs and the name is the same, the file may have been rewritten and had
     * its time set back. */
    return has_grown                                              ? FILE_GROWN
           : nanoseconds_of(status->st_ctim) == identity->changed ? FILE_SAME
           : identity_is_at(identity, path)                       ? FILE_CHANGED
                                                                  : FILE_RENAMED;
}
