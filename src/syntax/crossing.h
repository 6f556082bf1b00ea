/* What a search needs to know of a tree whose matches may cross lines, as they may under --multiline. */
#pragma once

#include "syntax/ast.h"

/* A summary of all the trees of a list. It starts zeroed, and crossing_traits_add adds each tree. */
struct crossing_traits {
    bool crosses;        /* a tree may read a line end, or tells one from the edge of the whole text */
    bool looks_forward;  /* a look-ahead may read a line end */
    size_t looks_back;   /* how many symbols before the line where a match starts may matter */
    bool follows_others; /* a tree has \G or a verb, so a match depends on the attempts before it */
};

void crossing_traits_add(struct crossing_traits *traits, const struct syntax *syntax, const struct ast *tree);

/* The "reach" of a tree: a cover with no look-around that describes all that an attempt to match can read. If
 * an attempt has read some text and still needs to see what follows, that text is a proper prefix of a match
 * of the reach. */
const struct ast *ast_reach(struct syntax *syntax, const struct ast *tree);

/* A cover for searching single lines, which matches from every place where `cover` can start a match. It
 * describes what `cover` reads up to its first line end. `cover` must have no look-around. */
const struct ast *ast_first_line(struct syntax *syntax, const struct ast *cover);

/* A cover for searching single lines, which matches in some line of every match of `cover`. It is the stretch
 * of `cover` between two line ends that has the most plain text. `cover` must have no look-around. */
const struct ast *ast_required_line(struct syntax *syntax, const struct ast *cover);
