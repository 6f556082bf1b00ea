/* What git's configuration says about ignoring, in one repository or outside any. git itself is never run. */
#pragma once

#include "base/bytes.h"

/* Paths that need not exist; empty if there is none. */
struct git_config {
    byte_vec exclude_file; /* the repository's info/exclude */
    byte_vec global_file;  /* core.excludesFile, or its default */
    bool ignores_case;
};

/* `root` is the folder that has the .git, with a slash at its end; or NULL. */
struct git_config git_config_read(const char *root);
void git_config_free(struct git_config *config);

/* Whether the .git in `root` is a repository, or points to one. */
bool git_is_repository(const char *root);

/* The whole of a small regular file, without a byte-order mark. Empty if it cannot be read. `flags` are for
 * open. */
struct slice git_read_file(const char *path, int flags, byte_vec *buffer);
