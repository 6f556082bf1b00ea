/* Sparing a pattern the backtracker, where what it asks for can be said with regular operations and
 * look-around.
 *
 *   a*+                 a*(?!a)                   a possessive repeat of one set
 *   (?(?=A)B|C)         (?=A)B|(?!A)C             a condition on a look-around
 *   (\d+)\.(?1)         (\d+)\.\d+                a call that is not recursive
 *   (["']).*?\1         (").*?"|(').*?'           a reference to a group that has few strings
 *   (.)\1+              (.)(?:ECHO.)+             a reference at a fixed distance; see AST_ECHO */
#pragma once

#include "syntax/ast.h"

/* A tree without HAS_IRREGULAR that has the same matches, priorities and groups; failing that, `tree`. */
const struct ast *ast_lower(struct syntax *syntax, const struct ast *tree);
