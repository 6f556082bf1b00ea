/* What a search needs to know of a tree whose matches may cross lines, as they may under --multiline. */
#pragma once

#include "syntax/ast.h"

/* Each starts false or 0, and adds up over the trees of a list. */
struct crossing_traits {
    bool crosses;        /* it may read a line end, or tells one from the edge of the whole text */
    bool looks_forward;  /* a look-ahead may read a line end */
    size_t looks_back;   /* how many symbols before the line where a match starts may matter */
    bool follows_others; /* it has \G or a verb */
};

void crossing_traits_add(struct crossing_traits *traits, const struct syntax *syntax, const struct ast *tree);

/* A cover with no look-around, which describes what an attempt to match the tree reads. If an attempt that
 * has read some text still has a use for what follows, that text is a proper prefix of a match of this. */
const struct ast *ast_reach(struct syntax *syntax, const struct ast *tree);

/* A cover for single lines, which matches from every place where this one can start. It has what this one
 * reads up to its first line end, or more. The cover must have no look-around. */
const struct ast *ast_first_line(struct syntax *syntax, const struct ast *cover);

/* A cover for single lines, which matches in some line of each match of this one. It is the part between line
 * ends that has the most plain text. The cover must have no look-around. */
const struct ast *ast_required_line(struct syntax *syntax, const struct ast *cover);
