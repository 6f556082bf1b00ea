/* Opening what the walk has found. It is apart from the walk, so that it can be done on any thread. */
#pragma once

#include "input/file.h"
#include "walk/walk.h"

enum target_opening { TARGET_OPENED, TARGET_PASSED_OVER, TARGET_FAILED };

/* If it is opened, `error` becomes the source's. Otherwise it has the cause of a failure, or a warning, or
 * nothing. */
enum target_opening target_open(const struct target *target, const struct walk_options *options,
                                struct file_source *file, struct error *error);

void target_close(const struct target *target, struct file_source *file);

/* Whether opening or reading it might block, or take input that another program should have. */
bool target_may_block(const struct target *target, const struct walk_options *options);
