/* How long a tree's matches are. */
#pragma once

#include "syntax/ast.h"

/* The least and greatest length of a match, in symbols. A back-reference or call has the lengths of its
 * group. With `by_letters`, an accented letter counts as one symbol in either of its forms. The bounds always
 * hold, and are exact unless references nest deeply. */
struct lengths ast_lengths(const struct syntax *syntax, const struct ast *tree, bool by_letters);

/* How many literal characters every match of a cover has. A caseless letter counts as one. */
size_t ast_plain_length(const struct syntax *syntax, const struct ast *cover);

static inline bool lengths_are_fixed(struct lengths lengths)
{
    return lengths.least == lengths.most && lengths.most != SIZE_MAX;
}
