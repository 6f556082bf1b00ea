/* Whether a file still has the text that was indexed. No one sign is enough: inodes are reused at once, and
 * renaming alters the time of change. So the inode, the times of birth, writing and change, the size and
 * samples of the content are all compared. */
#pragma once

#include "base/system.h"

/* Times are in nanoseconds since 1970. */
struct file_identity {
    uint64_t device, inode, born, written, changed, size;
    uint64_t known_size;           /* the size of the part that the index describes */
    uint64_t head_hash, tail_hash; /* hashes of the first and last bytes of that part */
};

/* Call it before the file is read. It waits until a further change would be sure to alter the file's times,
 * as git does for its "racy" files. */
struct file_identity identity_take(int descriptor, const struct stat *status);

/* Call it after the file is read. False if the file's start has changed meanwhile. */
bool identity_complete(struct file_identity *identity, int descriptor, uint64_t known_size);

enum freshness {
    FILE_CHANGED,
    FILE_SAME,
    FILE_RENAMED, /* and assumed to be the same */
    FILE_GROWN,   /* and assumed to have been only appended to */
};

/* `path` is the name that it was indexed under. */
enum freshness identity_check(const struct file_identity *identity, const char *path, int descriptor,
                              const struct stat *status);

/* Whether the path leads to that inode. */
bool identity_is_at(const struct file_identity *identity, const char *path);
