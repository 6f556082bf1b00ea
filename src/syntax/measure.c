#include "syntax/measure.h"

/* References can loop, or double the work at each level, so only so much is spent on following them. */
enum { DEEPEST_REFERENCE = 8, MOST_REFERENCED_NODES = 100000 };

static const struct lengths unknown = {0, SIZE_MAX};

struct measurer {
    const struct syntax *syntax;
    bool by_letters;
    unsigned references; /* how many references are being followed, one within another */
    size_t referenced_nodes;
};

static struct lengths measure(struct measurer *measurer, const struct ast *node);

static struct lengths measure_reference(struct measurer *measurer, const struct ast *node)
{
    const struct group *group = ast_referenced_group(measurer->syntax, node);
    if (!group || measurer->references == DEEPEST_REFERENCE)
        return unknown;
    measurer->referenced_nodes = size_add(measurer->referenced_nodes, group->body->size);
    if (measurer->referenced_nodes > MOST_REFERENCED_NODES)
        return unknown;
    measurer->references++;
    struct lengths lengths = measure(measurer, group->body);
    measurer->references--;
    return lengths;
}

static struct lengths measure_choice(struct measurer *measurer, const struct ast *const *branches,
                                     size_t count)
{
    struct lengths all = {count ? SIZE_MAX : 0, 0};
    for (size_t i = 0; i < count; i++) {
        struct lengths one = measure(measurer, branches[i]);
        all = (struct lengths){size_min(all.least, one.least), size_max(all.most, one.most)};
    }
    return all;
}

/* As in PCRE2, nothing after (*ACCEPT) or (*FAIL) in the same sequence counts. */
static bool ends_sequence(const struct ast *node)
{
    return (node->kind == AST_VERB && node->value == VERB_ACCEPT) ||
           (node->kind == AST_ALTERNATE && !node->count);
}

static struct lengths measure(struct measurer *measurer, const struct ast *node)
{
    struct lengths sum = {0, 0};
    switch (node->kind) {
    case AST_SET:
        return (struct lengths){1, 1};
    case AST_LOOK:
        return sum;
    case AST_BACKREF:
    case AST_CALL:
        return measure_reference(measurer, node);
    case AST_ALTERNATE:
        return measure_choice(measurer, node->children,
                              node->one_letter && measurer->by_letters ? 1 : node->count);
    case AST_CONDITION:
        return measure_choice(measurer, node->children + 1, 2);
    case AST_REPEAT:
        sum = measure(measurer, node->children[0]);
        return (struct lengths){
            size_multiply(sum.least, node->min),
            size_multiply(sum.most, node->max == REPEAT_UNBOUNDED ? SIZE_MAX : node->max)};
    default:
        for (size_t i = 0; i < node->count && !ends_sequence(node->children[i]); i++) {
            struct lengths part = measure(measurer, node->children[i]);
            sum = (struct lengths){size_add(sum.least, part.least), size_add(sum.most, part.most)};
        }
        return sum;
    }
}

struct lengths ast_lengths(const struct syntax *syntax, const struct ast *tree, bool by_letters)
{
    return measure(&(struct measurer){.syntax = syntax, .by_letters = by_letters}, tree);
}

size_t ast_plain_length(const struct syntax *syntax, const struct ast *cover)
{
    enum { CASES_OF_A_LETTER = 3 };
    if (cover->kind == AST_SET)
        return charset_size(charset_get(&syntax->charsets, cover->value)) <= CASES_OF_A_LETTER;
    size_t length = cover->kind == AST_ALTERNATE && cover->count ? SIZE_MAX : 0;
    for (size_t i = 0; cover->kind != AST_LOOK && i < cover->count; i++) {
        size_t own = ast_plain_length(syntax, cover->children[i]);
        length = cover->kind == AST_ALTERNATE ? size_min(length, own) : size_add(length, own);
    }
    return cover->kind == AST_REPEAT ? size_multiply(length, cover->min) : length;
}
