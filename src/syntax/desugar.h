/* Syntax tree to core: + ? and counts become union, concatenation and star. */
#pragma once

#include "regex/regex.h"
#include "syntax/ast.h"

/* `regular` comes from ast_regular, and `pool` must be over the same charsets. */
regex_id desugar(struct regex_pool *pool, const struct ast *regular);
