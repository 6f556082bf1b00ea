#include "syntax/simplify.h"

/* Adds a child, or its children if it is of the kind being joined. */
static void splice(ast_vec *children, enum ast_kind kind, const struct ast *child)
{
    if (child->kind != kind)
        vec_push(children, child);
    for (size_t i = 0; child->kind == kind && i < child->count; i++)
        vec_push(children, child->children[i]);
}

static const struct ast *anything(struct syntax *syntax)
{
    range_vec ranges = {0};
    ranges_negate(&ranges, charmap_last_symbol(syntax->charmap, true));
    return ast_repeat(syntax, ast_set(syntax, &ranges), 0, REPEAT_UNBOUNDED);
}

static const struct ast *regular_join(struct syntax *syntax, const struct ast *tree)
{
    ast_vec children = {0};
    bool changed = false;
    for (size_t i = 0; i < tree->count; i++) {
        const struct ast *child = ast_regular(syntax, tree->children[i]);
        changed |= child != tree->children[i] || child->kind == tree->kind;
        splice(&children, tree->kind, child);
    }
    if (changed)
        return ast_join(syntax, tree->kind, &children);
    vec_free(&children);
    return tree;
}

const struct ast *ast_regular(struct syntax *syntax, const struct ast *tree)
{
    while (tree->kind == AST_GROUP || tree->kind == AST_ATOMIC)
        tree = tree->children[0];
    switch (tree->kind) {
    case AST_BACKREF:
        return anything(syntax);
    case AST_LOOK:
    case AST_KEEP:
        return ast_empty(syntax);
    case AST_REPEAT: {
        if (tree->max == 0)
            return ast_empty(syntax);
        const struct ast *body = ast_regular(syntax, tree->children[0]);
        if (ast_is_empty(body) || (tree->min == 1 && tree->max == 1))
            return body;
        return body == tree->children[0] ? tree : ast_repeat(syntax, body, tree->min, tree->max);
    }
    default:
        return regular_join(syntax, tree);
    }
}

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
            splice(&kept, AST_CONCAT, i == outer ? trimmed : tree->children[i]);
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
        splice(&branches, AST_ALTERNATE, branch);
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
    default:
        return tree;
    }
}

const struct ast *ast_trim(struct syntax *syntax, const struct ast *regular)
{
    return trim_end(syntax, trim_end(syntax, regular, true), false);
}
