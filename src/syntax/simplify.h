/* Rewrites of the syntax tree for the engines that know only regular languages. */
#pragma once

#include "syntax/ast.h"

/* The tree with only sets, assertions, concatenation, alternation and repeats. It matches the same
 * strings if the pattern is regular, and otherwise more. */
const struct ast *ast_regular(struct syntax *syntax, const struct ast *tree);

/* A regular tree without what cannot change whether a line holds a match: `a*b+` becomes `b`. */
const struct ast *ast_trim(struct syntax *syntax, const struct ast *regular);
