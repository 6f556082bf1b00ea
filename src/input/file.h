/* An open file, pipe or device as a source. */
#pragma once

#include "input/source.h"

#include <sys/stat.h>

/* Both may be NULL. If either returns false, the source pauses. */
struct waiter {
    bool (*wait)(void *context,
                 int descriptor);   /* before a read that would block; true when there is input */
    bool (*goes_on)(void *context); /* after each megabyte, since a hole may have no end */
    void *context;
};

struct file_source {
    struct source source;
    int descriptor; /* not owned */
    struct stat status;
    bool live;      /* a read may block: it is not a regular file, or is one such as /proc/kmsg */
    bool following; /* the end of a regular file is a pause */
    bool is_new;    /* it is followed from its birth, so all of it is being written now */
    bool at_end;
    struct waiter waiter;
    int idle_after;    /* in milliseconds, or -1 to ask the waiter */
    uint64_t asked_at; /* where it stood when the waiter last said to go on */
    uint64_t origin;   /* where the descriptor stood at first */
    uint64_t position; /* where it stands now */
};

/* `inherited` says that the descriptor may not be at the start. False, with errno, if fstat fails. */
bool file_source_init(struct file_source *file, int descriptor, bool inherited, struct error *error);

/* The same for a regular file on a FILE_SYSTEM_ON_DISK. It reads first, and if that gives all of a text,
 * spares the call of fstat: `status` then has only the type and the size. Close the source even if this
 * fails. */
bool file_source_init_on_disk(struct file_source *file, int descriptor, struct error *error);

/* Moves a regular file's source to `position`, dropping what was ahead. */
bool file_source_seek(struct file_source *file, uint64_t position);

/* Whether a regular file has an unwritten part after `position`. */
bool file_source_is_sparse(struct file_source *file);

/* Whether it has not been read to the size that it had, and is now shorter. Those of /sys only ever seem
 * longer. */
bool file_source_has_shrunk(const struct file_source *file);

/* source_extend on a source that reads from this file, but it pauses rather than wait for the file longer
 * than so many milliseconds. */
ssize_t file_source_extend(struct file_source *file, struct source *source, size_t most, int idle_after);

/* Reads until `size` or the end. The count, or -1 with errno. */
ssize_t file_read_at(int descriptor, uint8_t *bytes, size_t size, uint64_t position);

/* Like open, for a path of any length. */
int file_open(const char *path, int flags);
int file_open_in(int directory, const char *path, int flags); /* like openat */

/* The type of what a path of any length names; 0, with errno, if that cannot be told. */
mode_t file_type(const char *path, bool follows);
