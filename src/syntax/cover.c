#include "syntax/cover.h"

#include "syntax/measure.h"
#include "syntax/trim.h"

/* A back-reference or a call is covered by a copy of its group. Past these limits it is covered by any
 * text. */
enum { DEEPEST_COPY = 3, LARGEST_COPIES = 500 };

struct coverer {
    struct syntax *syntax;
    /* (*ACCEPT) can end a group early, so a group's body then says nothing of what it captured */
    bool has_verbs;
    unsigned copying;
    size_t copied;
};

static const struct ast *cover(void *context, const struct ast *node);

/* Turns a group's cover into one for a back-reference to it. That is the same text in another place, so
 * assertions about its surroundings are dropped. */
struct reference_text {
    struct syntax *syntax;
    bool caseless;
};

static const struct ast *as_text(void *context, const struct ast *node)
{
    struct reference_text *reference_text = context;
    struct syntax *syntax = reference_text->syntax;
    if (node->kind == AST_ASSERT || node->kind == AST_LOOK)
        return ast_empty(syntax);
    if (node->kind != AST_SET || !reference_text->caseless)
        return ast_map(syntax, node, as_text, reference_text);
    /* A Perl pattern may have either of two rules for case. Use the wider. */
    struct charmap map = syntax->charmap;
    map.ucp = map.perl_classes;
    range_vec ranges = {0};
    const struct charset *set = charset_get(&syntax->charsets, node->value);
    ranges_add_all(&ranges, set->ranges, set->count);
    charmap_add_other_cases(map, &ranges);
    return ast_set(syntax, &ranges);
}

static const struct ast *cover_reference(struct coverer *coverer, const struct ast *node)
{
    struct syntax *syntax = coverer->syntax;
    const struct group *group = ast_referenced_group(syntax, node);
    if (!group || coverer->has_verbs || coverer->copying == DEEPEST_COPY ||
        size_add(coverer->copied, group->body->size) > LARGEST_COPIES)
        return ast_repeat(syntax, ast_any_symbol(syntax), 0, REPEAT_UNBOUNDED);
    coverer->copied += group->body->size;
    coverer->copying++;
    const struct ast *copy = cover(coverer, group->body);
    coverer->copying--;
    /* Covering it again removes the ε that as_text leaves. */
    return node->kind == AST_CALL
               ? copy
               : cover(coverer, as_text(&(struct reference_text){syntax, node->caseless}, copy));
}

/* A wider body makes a positive look-ahead hold in more places, as a cover needs. It would make a negative
 * one hold in fewer, and could spoil a look-behind's fixed length, so those are dropped if they are
 * irregular. */
static const struct ast *cover_look(struct coverer *coverer, const struct ast *node)
{
    struct syntax *syntax = coverer->syntax;
    if (node->features & HAS_IRREGULAR && (node->negated || node->behind))
        return ast_empty(syntax);
    const struct ast *body = cover(coverer, node->children[0]);
    if (!node->behind)
        body = ast_trim_back(syntax, body);
    if (node->features & HAS_IRREGULAR)
        return ast_look(syntax, *node, body);
    /* The look-around holds just where it did, so it keeps its number, which the tagged DFA and the
     * backtracker ask about. */
    return body == node->children[0] ? node : ast_wrap(syntax, *node, body);
}

static const struct ast *cover_repeat(struct coverer *coverer, const struct ast *node)
{
    struct syntax *syntax = coverer->syntax;
    if (node->max == 0)
        return ast_empty(syntax);
    const struct ast *body = cover(coverer, node->children[0]);
    bool once = node->features & HAS_VERB; /* the cover ends at the verb, within the first pass */
    uint32_t min = once ? node->min > 0 : node->min;
    uint32_t max = once ? 1 : node->max;
    if (ast_is_empty(body) || (min == 1 && max == 1))
        return body;
    return body == node->children[0] && !once ? node : ast_repeat(syntax, body, min, max);
}

/* A verb acts even if the rest of the pattern then fails, so the cover of a sequence ends at its first
 * verb. */
static const struct ast *cover_join(struct coverer *coverer, const struct ast *node)
{
    ast_vec children = {0};
    bool changed = false;
    for (size_t i = 0; i < node->count; i++) {
        const struct ast *child = cover(coverer, node->children[i]);
        changed |= child != node->children[i] || child->kind == node->kind;
        ast_splice(&children, node->kind, child);
        if (node->kind == AST_CONCAT && node->children[i]->features & HAS_VERB)
            break;
    }
    if (changed)
        return ast_join(coverer->syntax, node->kind, &children);
    vec_free(&children);
    return node;
}

static const struct ast *cover(void *context, const struct ast *node)
{
    struct coverer *coverer = context;
    while (node->kind == AST_GROUP || node->kind == AST_ATOMIC)
        node = node->children[0];
    switch (node->kind) {
    case AST_SET:
    case AST_ASSERT:
    case AST_SAME_SYMBOL:
        return node;
    case AST_CONCAT:
    case AST_ALTERNATE:
        return cover_join(coverer, node);
    case AST_REPEAT:
        return cover_repeat(coverer, node);
    case AST_LOOK:
        return cover_look(coverer, node);
    case AST_BACKREF:
    case AST_CALL:
        return cover_reference(coverer, node);
    case AST_CONDITION:
        if (node->children[0]->features & HAS_VERB)
            return ast_empty(coverer->syntax);
        return cover(coverer, ast_pair(coverer->syntax, AST_ALTERNATE, node->children[1], node->children[2]));
    default:
        return ast_empty(coverer->syntax);
    }
}

const struct ast *ast_cover(struct syntax *syntax, const struct ast *tree)
{
    struct coverer coverer = {.syntax = syntax, .has_verbs = tree->features & HAS_VERB};
    const struct ast *covered = cover(&coverer, tree);
    /* A copy inside a counted repeat is multiplied, and must not make the pattern too large. */
    if (coverer.copied && covered->size > size_add(size_multiply(4, tree->size), LARGEST_COPIES)) {
        coverer.copied = LARGEST_COPIES;
        covered = cover(&coverer, tree);
    }
    return covered;
}

static const struct ast *drop_looks(void *syntax, const struct ast *node)
{
    if (node->kind == AST_LOOK || node->kind == AST_SAME_SYMBOL)
        return ast_empty(syntax);
    return node->features & HAS_LOOK ? ast_map(syntax, node, drop_looks, syntax) : node;
}

const struct ast *ast_without_looks(struct syntax *syntax, const struct ast *cover)
{
    return cover->features & HAS_LOOK ? ast_cover(syntax, drop_looks(syntax, cover)) : cover;
}

static const struct ast *keep_best_look_ahead(void *syntax, const struct ast *node)
{
    if (node->kind == AST_ALTERNATE && node->features & HAS_LOOK)
        return ast_map(syntax, node, keep_best_look_ahead, syntax);
    size_t best = node->count;
    size_t text = 0; /* the most plain text that can be kept, from this child to the end */
    for (size_t i = node->count; node->kind == AST_CONCAT && node->features & HAS_LOOK && i-- > 0;) {
        const struct ast *child = node->children[i];
        bool looks_ahead = child->kind == AST_LOOK && !child->behind && !child->negated;
        size_t own = ast_plain_length(syntax, looks_ahead ? child->children[0] : child);
        best = looks_ahead && own > text ? i : best;
        text = looks_ahead ? size_max(text, own) : text + own;
    }
    if (best == node->count)
        return node;
    return ast_pair(syntax, AST_CONCAT, ast_make(syntax, *node, node->children, best),
                    node->children[best]->children[0]);
}

const struct ast *ast_regular_cover(struct syntax *syntax, const struct ast *cover)
{
    return ast_without_looks(syntax, keep_best_look_ahead(syntax, cover));
}

const struct ast *ast_reversed(struct syntax *syntax, const struct ast *cover)
{
    if (cover->kind == AST_ASSERT)
        return ast_assert(syntax, assertion_reversed((assertion)cover->value));
    if (cover->count == 0 || cover->kind == AST_LOOK)
        return cover;
    ast_vec children = {0};
    for (size_t i = cover->count; i-- > 0;)
        vec_push(&children, ast_reversed(syntax, cover->children[i]));
    const struct ast *reversed = ast_make(syntax, *cover, children.items, children.count);
    vec_free(&children);
    return reversed;
}
