/* Whether a file still has the text that was indexed. It is known by its inode, its time of birth, its times
 * and size, and its content, all together: inodes are used again at once, and renaming changes the time of
 * change. */
#pragma once

#include "base/system.h"

/* Times are in nanoseconds since 1970. */
struct file_identity {
    uint64_t device, inode, born, written, changed, size;
    uint64_t known_size;           /* the part that the index describes… */
    uint64_t head_hash, tail_hash; /* …and of its first and last bytes */
};

/* Before a file is read. It waits until a further change would be sure to show in the file's times, as git
 * does for its "racy" files. */
struct file_identity identity_take(int descriptor, const struct stat *status);

/* Afterwards. False if the file's start has changed meanwhile. */
bool identity_complete(struct file_identity *identity, int descriptor, uint64_t known_size);

enum freshness {
    FILE_CHANGED,
    FILE_SAME,
    FILE_RENAMED, /* and taken to be the same */
    FILE_GROWN,   /* and taken to have been only appended to */
};

/* `path` is the name that it was indexed under. */
enum freshness identity_check(const struct file_identity *identity, const char *path, int descriptor,
                              const struct stat *status);

/* Whether the path leads to that inode. */
bool identity_is_at(const struct file_identity *identity, const char *path);
