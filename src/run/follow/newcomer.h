/* Judging a file that has appeared since the search began. It is passed over only if it is named as a copy of
 * another file, and all of its text has been read there. If it then grows with anything else, it is searched
 * from its start. */
#pragma once

#include "run/follow/generation.h"

enum newcomer { NEWCOMER_LOG, NEWCOMER_COPY, NEWCOMER_UNSURE /* ask again later */ };

/* `status` is the path's. */
enum newcomer newcomer_judge(const char *path, const struct stat *status, struct generation *const *known,
                             size_t known_count);
