#include "syntax/trim.h"

static const struct ast *trim_end(struct syntax *syntax, const struct ast *tree, bool front);

static const struct ast *trim_concat(struct syntax *syntax, const struct ast *tree, bool front)
{
    for (size_t dropped = 0; dropped < tree->count; dropped++) {
        size_t outer = front ? dropped : tree->count - 1 - dropped;
        const struct ast *trimmed = trim_end(syntax, tree->children[outer], front);
        if (ast_is_empty(trimmed))
            continue;
        if (dropped == 0 && trimmed == tree->children[outer])
            return tree;
        ast_vec kept = {0};
        for (size_t i = front ? outer : 0; i < (front ? tree->count : outer + 1); i++)
            ast_splice(&kept, AST_CONCAT, i == outer ? trimmed : tree->children[i]);
        return ast_join(syntax, AST_CONCAT, &kept);
    }
    return ast_empty(syntax);
}

static const struct ast *trim_alternatives(struct syntax *syntax, const struct ast *tree, bool front)
{
    ast_vec branches = {0};
    bool changed = false;
    for (size_t i = 0; i < tree->count; i++) {
        const struct ast *branch = trim_end(syntax, tree->children[i], front);
        if (ast_is_empty(branch)) {
            vec_free(&branches);
            return branch;
        }
        changed |= branch != tree->children[i];
        ast_splice(&branches, AST_ALTERNATE, branch);
    }
    if (changed)
        return ast_join(syntax, AST_ALTERNATE, &branches);
    vec_free(&branches);
    return tree;
}

/* A line with a match of R{m,n}S also has one of R{m}S: start it at the last m copies. */
static const struct ast *trim_end(struct syntax *syntax, const struct ast *tree, bool front)
{
    switch (tree->kind) {
    case AST_REPEAT:
        if (tree->min <= 1)
            return tree->min ? trim_end(syntax, tree->children[0], front) : ast_empty(syntax);
        return tree->min == tree->max ? tree : ast_repeat(syntax, tree->children[0], tree->min, tree->min);
    case AST_CONCAT:
        return trim_concat(syntax, tree, front);
    case AST_ALTERNATE:
        return trim_alternatives(syntax, tree, front);
    case AST_LOOK:
        /* At the end that it faces, a look-around that must match may as well take its text. */
        return tree->behind == front && !tree->negated ? trim_end(syntax, tree->children[0], front) : tree;
    default:
        return tree;
    }
}

const struct ast *ast_trim_back(struct syntax *syntax, const struct ast *cover)
{
    return trim_end(syntax, cover, false);
}

const struct ast *ast_trim(struct syntax *syntax, const struct ast *cover)
{
    /* The front goes first, and again last, since a look-ahead's text may have come to stand there. */
    return trim_end(syntax, ast_trim_back(syntax, trim_end(syntax, cover, true)), true);
}
