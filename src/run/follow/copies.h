/* The copies that rotation makes of a log: what they are called, and where they lie. */
#pragma once

#include "run/follow/read_text.h"

/* Whether `path` is named as a copy of `of` would be: for app.log, that is app.log.1, app-2024-05-01.log.gz
 * or rsync's .app.log.Xy3kQz. Directories do not count. A compressed copy may have been renumbered too, as
 * app.log.2.gz is from app.log.1. */
bool is_named_as_copy(const char *path, const char *of, bool is_packed);

/* A regular file that may be a copy. It must not move while it is open. */
struct log_copy {
    struct error error;
    struct file_source file;
    struct source *source;
    bool is_packed;
};

/* With `unpacks`, the source is the text inside any compression. */
bool log_copy_open(struct log_copy *copy, const char *path, bool unpacks);
void log_copy_close(struct log_copy *copy);

/* Opens the newest copy of `path` that has all of `text`, and was written no earlier than `since`. Its source
 * is left just after that text. It looks beside the path and its link's target, then in the folders below
 * those, and then in the folder above and its other folders, where logrotate's `olddir` usually is. */
bool log_copy_find(struct log_copy *copy, const char *path, const struct read_text *text, time_t since);
