/* Covers: the simplified syntax trees that automata are built from. A cover has only sets, assertions,
 * concatenation, alternation, repeats, and look-around whose body is a cover. It has no groups, and no
 * preference among its matches. */
#pragma once

#include "syntax/ast.h"

/* A cover that matches the same strings as `tree`. If the tree has HAS_IRREGULAR, the cover is wider: it
 * matches from every place where the tree matches, and from every place where an attempt can reach a verb. */
const struct ast *ast_cover(struct syntax *syntax, const struct ast *tree);

/* The cover with all look-around taken to hold, which may widen it. */
const struct ast *ast_without_looks(struct syntax *syntax, const struct ast *cover);

/* A cover with no look-around that matches from every place where this one does. Where a look-ahead has more
 * plain text than what follows it, the look-ahead is what is kept: ^(?=.*error).+ becomes ^.*error. */
const struct ast *ast_regular_cover(struct syntax *syntax, const struct ast *cover);

/* The cover for text that is read backwards. Look-around is about a position, and stays as it is. */
const struct ast *ast_reversed(struct syntax *syntax, const struct ast *cover);
