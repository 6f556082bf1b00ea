/* An open file, pipe or device as a source. */
#pragma once

#include "input/source.h"

#include <sys/stat.h>

/* Hooks that let the caller do other work while a file is read. Both may be NULL. If either returns false,
 * the source pauses. */
struct waiter {
    bool (*wait)(void *context,
                 int descriptor);   /* called before a read that would block; true once there is input */
    bool (*goes_on)(void *context); /* called after each megabyte, since a hole may be endless */
    void *context;
};

struct file_source {
    struct source source;
    int descriptor; /* not owned */
    struct stat status;
    bool live;      /* a read may block: it is not a regular file, or is one like /proc/kmsg */
    bool following; /* under --follow: the end of a regular file is only a pause */
    bool is_new;    /* it has been followed since it was created */
    bool at_end;
    struct waiter waiter;
    int idle_after;    /* how many milliseconds a read waits before it pauses, or -1 to ask the waiter */
    uint64_t asked_at; /* the position when the waiter was last asked whether to go on */
    uint64_t origin;   /* the descriptor's position when it was given to us */
    uint64_t position; /* its position now */
};

/* `inherited` says that the descriptor may not be at the file's start. False, with errno, if fstat fails. */
bool file_source_init(struct file_source *file, int descriptor, bool inherited, struct error *error);

/* file_source_init for a regular file on a FILE_SYSTEM_ON_DISK. It reads first, and if that read gives a
 * whole text, it skips the call of fstat; `status` then has only the type and the size. Close the source even
 * if this fails. */
bool file_source_init_on_disk(struct file_source *file, int descriptor, struct error *error);

/* Moves a regular file's source to `position`, and drops what was ahead. */
bool file_source_seek(struct file_source *file, uint64_t position);

/* Whether a regular file has a sparse hole after its position. */
bool file_source_is_sparse(struct file_source *file);

/* Whether the file ended before the size that it had when opened, and is now shorter. The files of /sys
 * always end before their size, but do not shrink. */
bool file_source_has_shrunk(const struct file_source *file);

/* source_extend on a source that reads from this file. It pauses if the file gives nothing for `idle_after`
 * milliseconds. */
ssize_t file_source_extend(struct file_source *file, struct source *source, size_t most, int idle_after);

/* Reads at a position, until `size` bytes or the end. Returns the count, or -1 with errno. */
ssize_t file_read_at(int descriptor, uint8_t *bytes, size_t size, uint64_t position);

/* $TMPDIR, or /tmp. */
const char *temporary_folder(void);

/* These write all the bytes, and return 0 or the errno. The first waits if the descriptor is not blocking. */
int file_write(int descriptor, struct slice bytes);
int file_write_at(int descriptor, struct slice bytes, uint64_t position);

/* Like open, for a path of any length. */
int file_open(const char *path, int flags);
int file_open_in(int directory, const char *path, int flags); /* like openat */

/* The mode of the file at a path of any length. It is 0, with errno, if stat fails. */
mode_t file_type(const char *path, bool follows);
