/* Removing from a cover (see cover.h) what a search for lines or starts does not need. */
#pragma once

#include "syntax/ast.h"

/* A cover whose matches start at the same places: `a*b+` becomes `a*b`, and `a(?=b)` becomes `ab`. */
const struct ast *ast_trim_back(struct syntax *syntax, const struct ast *cover);

/* A cover that matches in the same lines: `a*b+` becomes `b`, and `(?<=a)b` becomes `ab`. */
const struct ast *ast_trim(struct syntax *syntax, const struct ast *cover);
