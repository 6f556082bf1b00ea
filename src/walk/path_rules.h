/* Rules in the syntax of .gitignore, which --glob and the file types share. They match bytes, as git's do. */
#pragma once

#include "walk/glob_set.h"

struct path_rule {
    bool negated; /* it began with `!` */
};

/* A zeroed one has none. */
struct path_rules {
    VEC(struct path_rule) rules;
    struct glob_set globs; /* numbered from 1 */
    bool caseless;         /* for ASCII, in the rules that are added from now on */
};

/* One line of an ignore file, which may be empty or a comment. */
void path_rules_add_line(struct path_rules *rules, struct slice line);

/* A glob that may also have alternatives, as in *.{c,h}. False if a bracket or a brace is not closed, or
 * braces take the rules past LIMIT_GLOBS. */
bool path_rules_add_glob(struct path_rules *rules, struct slice glob);
void path_rules_free(struct path_rules *rules);

struct judged_path {
    const char *path;  /* from the folder that the rules are for */
    struct slice name; /* its last part */
    bool is_folder;
};

/* The last rule that matches, or NULL. */
const struct path_rule *path_rules_find(const struct path_rules *rules, struct judged_path path);
