/* How long a tree's matches are. */
#pragma once

#include "syntax/ast.h"

/* The lengths in symbols. A reference or call has those of its group. With `by_letters`, an accented letter
 * counts as one in either of its forms. The bounds are safe, and exact unless references nest deeply. */
struct lengths ast_lengths(const struct syntax *syntax, const struct ast *tree, bool by_letters);

/* How many characters of plain text, in one case or another, every match of a cover has. */
size_t ast_plain_length(const struct syntax *syntax, const struct ast *cover);

static inline bool lengths_are_fixed(struct lengths lengths)
{
    return lengths.least == lengths.most && lengths.most != SIZE_MAX;
}
