/* Many globs as one automaton, so that the time to match a path hardly depends on how many there are. It is a
 * trie of the globs written backwards, run as an NFA from the path's end, where most globs differ. A name
 * whose last byte ends no glob costs one step. Globs match bytes, by the rules of gitignore(5). */
#pragma once

#include "base/bytes.h"
#include "base/byteset.h"

/* A zeroed one is empty. Matching does not change it. */
struct glob_set {
    VEC(struct glob_node) nodes;
    VEC(struct byteset) classes;
};

/* `number` is not 0, and is greater than any before. A malformed glob matches nothing. */
void glob_set_add(struct glob_set *set, const char *glob, bool caseless, bool only_folders, uint32_t number);

/* The greatest number of a glob that matches all of the path, or 0. */
uint32_t glob_set_match(const struct glob_set *set, struct slice path, bool is_folder);

void glob_set_free(struct glob_set *set);

/* `at` is just inside a bracket, after any `!`. Adds its bytes, and returns what follows its end; or NULL if
 * it is malformed. */
const char *glob_read_bracket(const char *at, struct byteset *bytes);
