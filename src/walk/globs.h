/* --include, --exclude and --exclude-dir. */
#pragma once

#include "base/bytes.h"

#include <stdbool.h>

struct glob {
    char *pattern;
    bool includes;
};

typedef VEC(struct glob) glob_vec;

/* In order of precedence. A file is VERDICT_UNCHOSEN if no rule excludes it, but it needed a rule to include
 * it and none did. */
enum verdict { VERDICT_WANTED, VERDICT_UNCHOSEN, VERDICT_EXCLUDED };

void globs_add(glob_vec *globs, struct slice pattern, bool includes);
void globs_free(glob_vec *globs);

/* The last glob that matches decides. With none, a name is left out only if the first glob is an
 * --include. An operand also matches by any part that follows a slash. */
enum verdict globs_judge(const glob_vec *globs, const char *name, bool is_operand);
