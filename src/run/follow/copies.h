/* Knowing a log's text again in another file. logrotate's `copytruncate` copies a log, and `compress` makes a
 * packed copy and removes the original, so a new inode need not mean new lines. */
#pragma once

#include "input/file.h"

enum { HEAD_BYTES = 1024, TAIL_BYTES = 64 };

/* The first and the last bytes of what has been read of a file. A zeroed one is of nothing. */
struct fingerprint {
    uint64_t size;
    size_t head_size, tail_size;
    uint8_t head[HEAD_BYTES], tail[TAIL_BYTES];
};

/* Brings it up to the first `size` bytes of the file, unless the file no longer has them. */
void fingerprint_update(struct fingerprint *print, int descriptor, uint64_t size);

/* Whether the file still has those last bytes there. If not it was emptied, though it may have grown back
 * since. */
bool fingerprint_holds(const struct fingerprint *print, int descriptor);

/* Whether the first path is named as a rotation of the second is, such as app.log.2.gz of app.log or of
 * app.log.1. The directories do not count. */
bool is_named_as_rotation(const char *path, const char *of);

/* A regular file, unpacked if it is compressed. It must not move while it is open. */
struct log_copy {
    struct error error;
    struct file_source file;
    struct source *source;
};

bool log_copy_open(struct log_copy *copy, const char *path);
void log_copy_close(struct log_copy *copy);

enum likeness {
    LIKENESS_NONE,
    LIKENESS_UNKNOWN, /* it has no text yet */
    LIKENESS_START,   /* it starts the same, and is shorter or was not read further */
    LIKENESS_WHOLE,   /* it has all the text that was fingerprinted, and its source now stands just after that
                       */
};

/* For a copy that has just been opened. A packed one is read past its start only if `is_thorough`. */
enum likeness log_copy_compare(struct log_copy *copy, const struct fingerprint *print, bool is_thorough);

/* Opens a rotation of `path`, in its directory, that has all the text of the fingerprint. */
bool log_copy_find(struct log_copy *copy, const char *path, const struct fingerprint *print);
