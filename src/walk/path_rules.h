/* Rules in the syntax of .gitignore, which --glob and the file types share. They match bytes, as git's do. */
#pragma once

#include "base/bytes.h"

struct path_rule {
    char *glob;
    bool negated;        /* it began with `!` */
    bool only_folders;   /* it ended with `/` */
    bool is_anchored;    /* it has a slash, and so is about the whole path and not just the name */
    uint8_t first, last; /* the bytes that a match must start and end with, or 0 */
};

/* A zeroed one has none. */
struct path_rules {
    VEC(struct path_rule) rules;
    bool caseless; /* for ASCII; set it before adding any */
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

/* The last that matches, or NULL. It takes time in proportion to the path's length times the globs'. */
const struct path_rule *path_rules_find(const struct path_rules *rules, struct judged_path path);
