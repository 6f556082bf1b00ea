/* Opening what the walk has found. It is separate from the walk, so that any thread can do it. */
#pragma once

#include "input/file.h"
#include "walk/walk.h"

/* The directory of the last file that was opened, in which the next can be found by its name alone. A zeroed
 * one is not open. */
struct open_folder {
    byte_vec path;
    size_t uses;
    int descriptor; /* opened at the second use */
};

void open_folder_close(struct open_folder *folder);

/* How targets are opened. */
struct opening {
    const struct walk_options *options;
    struct open_folder *folder; /* or NULL */
    bool skips_fstat;           /* a file's type and size are enough, so fstat may be skipped */
    struct waiter waiter;       /* how to wait for an archive on a pipe, between its members */
};

enum target_opening {
    TARGET_OPENED,
    TARGET_UNCHOSEN, /* opened, but wanted only if it is an archive */
    TARGET_PASSED_OVER,
    TARGET_FAILED,
};

/* If the file is opened, its source will report to `error`. Otherwise `error` has the cause of a failure, or
 * a warning, or nothing. */
enum target_opening target_open(const struct target *target, const struct opening *opening,
                                struct file_source *file, struct error *error);

void target_close(const struct target *target, struct file_source *file);

/* Whether opening or reading it might block, or take input that another program should have. */
bool target_may_block(const struct target *target, const struct walk_options *options);
