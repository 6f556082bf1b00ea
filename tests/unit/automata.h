/* Patterns over a, b and c as automata, for the suites that need both. */
#pragma once

#include "algebra/table.h"
#include "support.h"

struct workbench {
    struct syntax syntax;
    struct regex_pool pool;
    struct symbols symbols;
};

/* It must not move afterwards. */
void workbench_init(struct workbench *bench);
void workbench_free(struct workbench *bench);

regex_id workbench_parse(struct workbench *bench, const char *pattern);
const struct ast *workbench_random_cover(struct workbench *bench, unsigned depth);
regex_id workbench_random(struct workbench *bench, unsigned depth);
struct dfa workbench_dfa(struct workbench *bench, regex_id id);

/* By walking all pairs of states that one string reaches. */
bool workbench_equal(struct workbench *bench, regex_id a, regex_id b);
