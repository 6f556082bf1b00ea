/* The rules of --ignore-files. Those in force in a folder are a chain, from its own up through the folders
 * above. Every path here is absolute, and a folder's ends in a slash. A chain is constant, and NULL is an
 * empty one. */
#pragma once

#include "walk/path_rules.h"

struct ignore_rules;

/* Flags for the names in a folder that affect ignoring. */
enum { HAS_GIT = 1, HAS_GITIGNORE = 2, HAS_IGNORE = 4 };

/* The flag for this name, or 0. */
unsigned ignore_file_named(const char *name);

/* The chain for the folders above this one. */
struct ignore_rules *ignore_rules_above(const char *folder);

/* The chain for a folder that has, or may have, these `names`. It borrows the chain `above`, and may be that
 * very one. */
struct ignore_rules *ignore_rules_in(struct ignore_rules *above, const char *folder, unsigned names);

/* Frees the links before `kept`. */
void ignore_rules_free(struct ignore_rules *rules, const struct ignore_rules *kept);

bool ignore_rules_exclude(const struct ignore_rules *rules, struct judged_path path);
