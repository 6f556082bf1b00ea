/* Syntax tree to core: + ? and counts become union, concatenation and star. */
#pragma once

#include "regex/regex.h"
#include "syntax/ast.h"

/* `cover` is as cover.h describes, and `pool` must be over the same charsets. */
regex_id desugar(struct regex_pool *pool, const struct ast *cover);
