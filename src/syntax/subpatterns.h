/* A quick filter for approximate matching. If a pattern is cut into N + 1 subpatterns, N edits must leave at
 * least one of them unedited (Wu and Manber, "Fast Text Searching Allowing Errors"). */
#pragma once

#include "syntax/ast.h"

/* The alternation of those subpatterns: a cover that matches within any text that is at most `edits` edits
 * from a match of `cover`. It is ε if `cover` is too short to cut. */
const struct ast *ast_exact_subpatterns(struct syntax *syntax, const struct ast *cover, unsigned edits);
