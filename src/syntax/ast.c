#include "syntax/ast.h"

#include "base/limits.h"

/* An NFA state and its reverse, the core node behind them, and a simulation's marks. */
enum { BYTES_PER_STATE = 48 };

void syntax_free(struct syntax *syntax)
{
    arena_free(&syntax->arena);
    charset_pool_free(&syntax->charsets);
    vec_free(&syntax->groups);
}

void traits_note_symbol(struct pattern_traits *traits, uint32_t symbol)
{
    traits->asks_for_cr |= symbol == '\r';
    traits->asks_for_nul |= symbol == 0;
    traits->asks_for_mark |= symbol == 0xfeff;
    traits->non_ascii |= symbol >= 0x80 && !symbol_is_stray(symbol);
}

struct ast *ast_make(struct syntax *syntax, struct ast model, const struct ast *const *children, size_t count)
{
    bool joins = model.kind == AST_CONCAT || model.kind == AST_ALTERNATE;
    bool all_nullable = true;
    bool any_nullable = false;
    model.size = model.kind == AST_ALTERNATE ? count : 1;
    model.depth = 0;
    for (size_t i = 0; i < count; i++) {
        model.size = size_add(model.size, children[i]->size);
        model.depth =
            (uint16_t)size_max(model.depth, children[i]->depth + (size_t)(model.kind == AST_REPEAT));
        all_nullable &= children[i]->nullable;
        any_nullable |= children[i]->nullable;
    }
    if (model.kind == AST_REPEAT) {
        size_t optional = model.max == REPEAT_UNBOUNDED ? 1 : model.max - model.min;
        model.size = size_add(size_multiply(children[0]->size, model.min + optional), 2 * optional + 1);
    }
    model.nullable = joins                      ? (model.kind == AST_CONCAT ? all_nullable : any_nullable)
                     : model.kind == AST_REPEAT ? all_nullable || model.min == 0
                     : model.kind == AST_LOOK   ? true
                                                : model.kind != AST_SET && all_nullable;
    model.count = count;
    model.children = count ? arena_copy(&syntax->arena, children, count * sizeof(struct ast *)) : NULL;
    return arena_copy(&syntax->arena, &model, sizeof model);
}

const struct ast *ast_empty(struct syntax *syntax)
{
    return ast_make(syntax, (struct ast){.kind = AST_CONCAT}, NULL, 0);
}

const struct ast *ast_set(struct syntax *syntax, range_vec *ranges)
{
    charset_id set = charset_from_ranges(&syntax->charsets, ranges);
    return ast_make(syntax, (struct ast){.kind = AST_SET, .value = set}, NULL, 0);
}

const struct ast *ast_assert(struct syntax *syntax, assertion table)
{
    syntax->traits.line_anchors |= assertion_sees(table, SIDE_EDGE);
    syntax->traits.word_edges |= assertion_sees(table, SIDE_WORD);
    syntax->traits.newline_anchors |= assertion_sees(table, SIDE_NEWLINE);
    return ast_make(syntax, (struct ast){.kind = AST_ASSERT, .value = table}, NULL, 0);
}

const struct ast *ast_repeat(struct syntax *syntax, const struct ast *body, uint32_t min, uint32_t max)
{
    return ast_make(syntax, (struct ast){.kind = AST_REPEAT, .min = min, .max = max}, &body, 1);
}

const struct ast *ast_join(struct syntax *syntax, enum ast_kind kind, ast_vec *children)
{
    const struct ast *joined = children->count == 1 ? children->items[0]
                                                    : ast_make(syntax, (struct ast){.kind = (uint8_t)kind},
                                                               children->items, children->count);
    vec_free(children);
    return joined;
}

const struct ast *ast_between(struct syntax *syntax, assertion before, const struct ast *tree,
                              assertion after)
{
    const struct ast *parts[] = {ast_assert(syntax, before), tree, ast_assert(syntax, after)};
    return ast_make(syntax, (struct ast){.kind = AST_CONCAT}, parts, COUNT_OF(parts));
}

bool ast_check_size(size_t size, struct error *error)
{
    return size <= LIMIT_PATTERN_BYTES / BYTES_PER_STATE ||
           error_set(error, "pattern too large: compiled, it would take over %zu MiB",
                     LIMIT_PATTERN_BYTES / MIB);
}

size_t ast_fixed_length(const struct ast *node)
{
    switch (node->kind) {
    case AST_SET:
        return 1;
    case AST_BACKREF:
        return SIZE_MAX;
    case AST_LOOK:
        return 0;
    case AST_REPEAT: {
        size_t body = ast_fixed_length(node->children[0]);
        return body == SIZE_MAX || (body && node->min != node->max) ? SIZE_MAX
                                                                    : size_multiply(body, node->min);
    }
    default:
        break;
    }
    size_t length = 0;
    for (size_t i = 0; i < node->count; i++) {
        size_t part = ast_fixed_length(node->children[i]);
        if (node->kind == AST_ALTERNATE && i > 0 && part != length)
            return SIZE_MAX;
        length = node->kind == AST_ALTERNATE ? part : size_add(length, part);
    }
    return length;
}
