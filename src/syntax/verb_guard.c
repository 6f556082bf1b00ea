/* The look-ahead that makes backtracking verbs act where they do in PCRE2. */
#include "syntax/parser.h"

/* Whether the set is one character, in one case or in both. */
static bool is_literal(const struct parser *parser, const struct ast *node)
{
    const struct charset *set = charset_get(&parser->syntax->charsets, node->value);
    size_t size = charset_size(set);
    return size == 1 ||
           (size == 2 && charmap_case_leader(parser->charmap, set->ranges[0].first) ==
                             charmap_case_leader(parser->charmap, set->ranges[set->count - 1].last));
}

/* Whether the node consumes nothing, so that the first character comes after it. */
static bool is_transparent(const struct ast *node)
{
    return node->kind == AST_ASSERT || node->kind == AST_KEEP || node->kind == AST_LOOK ||
           ast_is_empty(node) || (node->kind == AST_VERB && node->value != VERB_ACCEPT) ||
           (node->kind == AST_REPEAT && node->max == 0);
}

/* The literal character that every match starts with, or NULL. */
static const struct ast *first_literal(const struct parser *parser, const struct ast *node)
{
    const struct ast *first = NULL;
    switch (node->kind) {
    case AST_SET:
        return is_literal(parser, node) ? node : NULL;
    case AST_ALTERNATE:
        for (size_t i = 0; i < node->count; i++) {
            const struct ast *own = first_literal(parser, node->children[i]);
            if (!own || (first && own->value != first->value))
                return NULL;
            first = own;
        }
        return first;
    case AST_REPEAT:
        return node->min ? first_literal(parser, node->children[0]) : NULL;
    case AST_CONCAT:
    case AST_GROUP:
    case AST_ATOMIC:
        for (size_t i = 0; i < node->count; i++)
            if (!is_transparent(node->children[i]))
                return first_literal(parser, node->children[i]);
        return NULL;
    default:
        return NULL;
    }
}

const struct ast *parser_guard_verbs(struct parser *parser, const struct ast *tree)
{
    const struct ast *first =
        tree->features & HAS_VERB && !parser->settings.every_start ? first_literal(parser, tree) : NULL;
    if (!first)
        return tree;
    return ast_pair(parser->syntax, AST_CONCAT,
                    ast_look(parser->syntax, (struct ast){.kind = AST_LOOK}, first), tree);
}
