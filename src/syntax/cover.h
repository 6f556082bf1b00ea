/* The forms of a syntax tree that automata and filters work on.
 *
 * A cover has only sets, assertions, concatenation, alternation, repeats, and look-around on covers. It has
 * no groups and no priorities. */
#pragma once

#include "syntax/ast.h"

/* A cover that matches the same strings as `tree`, unless that has HAS_IRREGULAR. Then it is wider: it
 * matches from every place where the tree matches, and from every place where an attempt can reach a verb. */
const struct ast *ast_cover(struct syntax *syntax, const struct ast *tree);

/* The cover with all look-around taken to hold, which may widen it. */
const struct ast *ast_without_looks(struct syntax *syntax, const struct ast *cover);

/* A cover with no look-around that matches from every start of this one. Where a look-ahead has more plain
 * text than what follows it, that text is kept instead: ^(?=.*error).+ becomes ^.*error. */
const struct ast *ast_filter(struct syntax *syntax, const struct ast *cover);

/* The cover for text that is read backwards. Look-around is about a position, and stays as it is. */
const struct ast *ast_reversed(struct syntax *syntax, const struct ast *cover);
