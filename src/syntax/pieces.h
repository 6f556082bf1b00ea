/* A filter for approximate matching. If a pattern is cut into N + 1 pieces, N edits leave at least one of
 * them whole (Wu and Manber, "Fast Text Searching Allowing Errors"). */
#pragma once

#include "syntax/ast.h"

/* A cover that has a match within any text that is up to `edits` edits from a match of this one. It is ε if
 * that is too short to cut. */
const struct ast *ast_exact_pieces(struct syntax *syntax, const struct ast *cover, unsigned edits);
