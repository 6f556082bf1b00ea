#include "syntax/desugar.h"

/* The branches of a long list share their prefixes, as in a trie, so that a search follows one path and not
 * hundreds. */
enum { FEWEST_BRANCHES_TO_FACTOR = 12, DEEPEST_FACTORING = 64 };

/* R{n} by repeated squaring, in O(log n) nodes. */
static regex_id power(struct regex_pool *pool, regex_id body, uint32_t count)
{
    regex_id result = REGEX_EPSILON;
    for (; count; count >>= 1) {
        if (count & 1)
            result = regex_concat(pool, body, result);
        if (count > 1)
            body = regex_concat(pool, body, body);
    }
    return result;
}

/* R{0,3} nests as (R(R(R)?)?)?, not R?R?R?, so that each string has one path. */
static regex_id desugar_repeat(struct regex_pool *pool, const struct ast *tree)
{
    regex_id body = desugar(pool, tree->children[0]);
    regex_id rest = REGEX_EPSILON;
    if (tree->max == REPEAT_UNBOUNDED)
        rest = regex_star(pool, body);
    else
        for (uint32_t i = tree->min; i < tree->max; i++)
            rest = regex_union(pool, regex_concat(pool, body, rest), REGEX_EPSILON);
    return regex_concat(pool, power(pool, body, tree->min), rest);
}

static int compare_branches(const void *a, const void *b)
{
    const id_vec *left = a;
    const id_vec *right = b;
    for (size_t i = 0; i < left->count && i < right->count; i++)
        if (left->items[i] != right->items[i])
            return compare_ids(&left->items[i], &right->items[i]);
    return (left->count > right->count) - (left->count < right->count);
}

static bool agree_at(const id_vec *a, const id_vec *b, size_t i)
{
    return i < a->count && i < b->count && a->items[i] == b->items[i];
}

/* The union of the sorted branches, without the `skip` factors that they all start with. */
static regex_id factor(struct regex_pool *pool, const id_vec *branches, size_t count, size_t skip,
                       unsigned depth)
{
    id_vec terms = {0};
    for (size_t first = 0, end; first < count; first = end) {
        const id_vec *branch = &branches[first];
        end = first + 1;
        while (depth < DEEPEST_FACTORING && end < count && agree_at(branch, &branches[end], skip))
            end++;
        size_t shared = skip;
        while (agree_at(branch, &branches[end - 1], shared))
            shared++;
        regex_id term =
            end - first > 1 ? factor(pool, branch, end - first, shared, depth + 1) : REGEX_EPSILON;
        while (shared > skip)
            term = regex_concat(pool, branch->items[--shared], term);
        vec_push(&terms, term);
    }
    regex_id joined = regex_join(pool, RE_UNION, terms.items, terms.count);
    vec_free(&terms);
    return joined;
}

static void desugar_children(struct regex_pool *pool, const struct ast *tree, id_vec *parts)
{
    for (size_t i = 0; i < tree->count; i++)
        vec_push(parts, desugar(pool, tree->children[i]));
}

static regex_id desugar_list(struct regex_pool *pool, const struct ast *tree)
{
    id_vec *branches = memory_zeroed(tree->count, sizeof *branches);
    for (size_t i = 0; i < tree->count; i++) {
        if (tree->children[i]->kind == AST_CONCAT)
            desugar_children(pool, tree->children[i], &branches[i]);
        else
            vec_push(&branches[i], desugar(pool, tree->children[i]));
    }
    qsort(branches, tree->count, sizeof *branches, compare_branches);
    regex_id joined = factor(pool, branches, tree->count, 0, 0);
    for (size_t i = 0; i < tree->count; i++)
        vec_free(&branches[i]);
    free(branches);
    return joined;
}

regex_id desugar(struct regex_pool *pool, const struct ast *cover)
{
    if (cover->kind == AST_SET)
        return regex_set(pool, cover->value);
    if (cover->kind == AST_ASSERT)
        return regex_assert(pool, (assertion)cover->value);
    if (cover->kind == AST_LOOK || cover->kind == AST_SAME_SYMBOL)
        return regex_look(pool, cover->value);
    if (cover->kind == AST_REPEAT)
        return desugar_repeat(pool, cover);
    if (cover->kind == AST_ALTERNATE && cover->count >= FEWEST_BRANCHES_TO_FACTOR)
        return desugar_list(pool, cover);
    id_vec parts = {0};
    desugar_children(pool, cover, &parts);
    regex_id joined =
        regex_join(pool, cover->kind == AST_CONCAT ? RE_CONCAT : RE_UNION, parts.items, parts.count);
    vec_free(&parts);
    return joined;
}
