/* Lowering rewrites a pattern with regular operations and look-around, where that is possible, so that it
 * does not need the backtracker.
 *
 *   a*+           a*(?!a)              a possessive repeat of one set
 *   (?(?=A)B|C)   (?=A)B|(?!A)C        a condition on a look-around
 *   (\d+)\.(?1)   (\d+)\.\d+           a call that is not recursive
 *   (["']).*?\1   (").*?"|(').*?'      a reference to a group that has few strings
 *   (.)\1+        (.)(?:SAME.)+        a reference at a fixed distance; SAME is AST_SAME_SYMBOL */
#pragma once

#include "syntax/ast.h"

/* A tree without HAS_IRREGULAR that has the same matches, priorities and groups; or `tree` itself, if none is
 * found. */
const struct ast *ast_lower(struct syntax *syntax, const struct ast *tree);
