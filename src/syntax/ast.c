#include "syntax/ast.h"

#include "base/limits.h"

/* The memory for each state: one in the NFA and in its reverse, the core node behind them, and a simulation's
 * marks. */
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
    traits->asks_for_escape |= symbol == ESCAPE_BYTE;
    traits->asks_for_nul |= symbol == 0;
    traits->asks_for_bom |= symbol == BOM_CHARACTER;
    traits->non_ascii |= symbol >= 0x80 && !symbol_is_stray(symbol);
}

static uint8_t own_features(const struct ast *node)
{
    switch (node->kind) {
    case AST_GROUP:
        return HAS_GROUP;
    case AST_LOOK:
    case AST_SAME_SYMBOL:
        return HAS_LOOK;
    case AST_BACKREF:
    case AST_IF_SET:
    case AST_IF_CALLED:
        return HAS_IRREGULAR | HAS_REFERENCE;
    case AST_VERB:
        return HAS_IRREGULAR | HAS_VERB | (node->value == VERB_THEN ? HAS_THEN : 0);
    default:
        return node->kind >= AST_BACKREF ? HAS_IRREGULAR : 0;
    }
}

struct ast *ast_make(struct syntax *syntax, struct ast model, const struct ast *const *children, size_t count)
{
    bool all_nullable = true;
    bool any_nullable = false;
    model.size = model.kind == AST_ALTERNATE ? count : 1;
    model.depth = 0;
    model.features = own_features(&model);
    for (size_t i = 0; i < count; i++) {
        model.size = size_add(model.size, children[i]->size);
        model.depth =
            (uint16_t)size_max(model.depth, children[i]->depth + (size_t)(model.kind == AST_REPEAT));
        model.features |= children[i]->features;
        all_nullable &= children[i]->nullable;
        any_nullable |= children[i]->nullable;
    }
    if (model.kind == AST_REPEAT) {
        size_t optional = model.max == REPEAT_UNBOUNDED ? 1 : model.max - model.min;
        model.size = size_add(size_multiply(children[0]->size, model.min + optional), 2 * optional + 1);
    }
    if (model.kind == AST_LOOK && model.features & HAS_GROUP)
        model.features |= HAS_GROUP_IN_LOOK;
    if (model.kind == AST_ALTERNATE || model.kind == AST_CONDITION)
        model.nullable = any_nullable;
    else if (model.kind == AST_REPEAT)
        model.nullable = all_nullable || model.min == 0;
    else
        model.nullable = model.kind == AST_LOOK || (model.kind != AST_SET && all_nullable);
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

const struct ast *ast_wrap(struct syntax *syntax, struct ast model, const struct ast *child)
{
    return ast_make(syntax, model, &child, 1);
}

const struct ast *ast_pair(struct syntax *syntax, enum ast_kind kind, const struct ast *first,
                           const struct ast *second)
{
    return ast_make(syntax, (struct ast){.kind = (uint8_t)kind}, (const struct ast *[]){first, second}, 2);
}

const struct ast *ast_look(struct syntax *syntax, struct ast model, const struct ast *body)
{
    model.value = syntax->look_count++;
    syntax->traits.looks_around = true;
    return ast_make(syntax, model, &body, body != NULL);
}

const struct ast *ast_any_symbol(struct syntax *syntax)
{
    range_vec ranges = {0};
    ranges_negate(&ranges, charmap_last_symbol(syntax->charmap, true));
    return ast_set(syntax, &ranges);
}

const struct ast *ast_map(struct syntax *syntax, const struct ast *node,
                          const struct ast *(*rewrite)(void *context, const struct ast *child), void *context)
{
    ast_vec children = {0};
    const struct ast *child = node;
    bool changed = false;
    for (size_t i = 0; child && i < node->count; i++) {
        child = rewrite(context, node->children[i]);
        changed |= child != node->children[i];
        vec_push(&children, child);
    }
    if (child && changed)
        node = node->kind == AST_LOOK ? ast_look(syntax, *node, child)
                                      : ast_make(syntax, *node, children.items, children.count);
    vec_free(&children);
    return child ? node : NULL;
}

void ast_splice(ast_vec *children, enum ast_kind kind, const struct ast *child)
{
    if (child->kind != kind)
        vec_push(children, child);
    for (size_t i = 0; child->kind == kind && i < child->count; i++)
        vec_push(children, child->children[i]);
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
