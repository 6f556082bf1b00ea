#include "syntax/subpatterns.h"

/* A tree's "rarity" estimates how many bits of the text a match of it fixes. The higher it is, the fewer
 * lines match. */
enum { RARITY_OF_A_CHARACTER = 6, RARITY_OF_A_SPACE = 3 };

struct subpatterns {
    const struct ast *tree;
    size_t rarity; /* that of the commonest subpattern */
};

static size_t rarity_of(const struct syntax *syntax, const struct ast *tree)
{
    if (tree->kind == AST_SET) {
        const struct charset *set = charset_get(&syntax->charsets, tree->value);
        size_t rarity = charset_has(set, ' ') ? RARITY_OF_A_SPACE : RARITY_OF_A_CHARACTER;
        for (size_t size = charset_size(set); size > 1 && rarity; size /= 2)
            rarity--;
        return rarity;
    }
    size_t rarity = 0;
    for (size_t i = 0; i < tree->count; i++) {
        size_t own = rarity_of(syntax, tree->children[i]);
        rarity = tree->kind == AST_ALTERNATE && i ? size_min(rarity, own) : rarity + own;
    }
    return tree->kind == AST_REPEAT ? rarity * tree->min : rarity;
}

/* Appends the factors that the tree concatenates. The copies that a repeat must have are written out. */
static void list_factors(struct syntax *syntax, const struct ast *tree, ast_vec *factors)
{
    if (tree->kind == AST_CONCAT) {
        for (size_t i = 0; i < tree->count; i++)
            list_factors(syntax, tree->children[i], factors);
    } else if (tree->kind == AST_REPEAT && tree->min) {
        for (uint32_t i = 0; i < tree->min; i++)
            list_factors(syntax, tree->children[0], factors);
        if (tree->max > tree->min)
            vec_push(factors, ast_repeat(syntax, tree->children[0], 0,
                                         tree->max == REPEAT_UNBOUNDED ? tree->max : tree->max - tree->min));
    } else {
        vec_push(factors, tree);
    }
}

/* The end of the shortest subpattern that starts at the factor `first` and has the wanted rarity. It is past
 * the last factor if there is none. */
static size_t end_of_subpattern(const size_vec *rarities, size_t first, size_t wanted)
{
    for (size_t rarity = 0; rarity < wanted; rarity += rarities->items[first++])
        if (first >= rarities->count)
            return rarities->count + 1;
    return first;
}

/* The highest rarity that all of `count` subpatterns can have, found by bisection. */
static size_t best_rarity(const size_vec *rarities, size_t total, unsigned count)
{
    size_t reached = 0;
    for (size_t missed = total + 1; reached + 1 < missed;) {
        size_t wanted = (reached + missed) / 2;
        size_t end = 0;
        for (unsigned i = 0; i < count; i++)
            end = end_of_subpattern(rarities, end, wanted);
        *(end <= rarities->count ? &reached : &missed) = wanted;
    }
    return reached;
}

static struct subpatterns cut(struct syntax *syntax, const struct ast *tree, unsigned count);

static struct subpatterns cut_each_branch(struct syntax *syntax, const struct ast *tree, unsigned count)
{
    ast_vec all = {0};
    size_t rarity = SIZE_MAX;
    for (size_t i = 0; i < tree->count; i++) {
        struct subpatterns own = cut(syntax, tree->children[i], count);
        ast_splice(&all, AST_ALTERNATE, own.tree);
        rarity = size_min(rarity, own.rarity);
    }
    return (struct subpatterns){ast_join(syntax, AST_ALTERNATE, &all), rarity};
}

static const struct ast *join_subpatterns(struct syntax *syntax, const ast_vec *factors,
                                          const size_vec *rarities, size_t rarity, unsigned count)
{
    ast_vec all = {0};
    for (size_t first = 0, end; count-- > 0; first = end) {
        end = count ? end_of_subpattern(rarities, first, rarity) : factors->count;
        ast_splice(&all, AST_ALTERNATE,
                   end - first == 1 ? factors->items[first]
                                    : ast_make(syntax, (struct ast){.kind = AST_CONCAT},
                                               factors->items + first, end - first));
    }
    return ast_join(syntax, AST_ALTERNATE, &all);
}

/* Cuts the tree into `count` subpatterns: either between its factors, or within each branch of its rarest
 * factor, whichever gives the rarer ones. */
static struct subpatterns cut(struct syntax *syntax, const struct ast *tree, unsigned count)
{
    ast_vec factors = {0};
    size_vec rarities = {0};
    size_t total = 0;
    size_t rarest = 0;
    list_factors(syntax, tree, &factors);
    for (size_t i = 0; i < factors.count; i++) {
        vec_push(&rarities, rarity_of(syntax, factors.items[i]));
        total += rarities.items[i];
        rarest = rarities.items[i] > rarities.items[rarest] ? i : rarest;
    }
    size_t rarity = best_rarity(&rarities, total, count);
    struct subpatterns best = {ast_empty(syntax), 0};
    if (factors.count && factors.items[rarest]->kind == AST_ALTERNATE)
        best = cut_each_branch(syntax, factors.items[rarest], count);
    if (rarity > best.rarity)
        best = (struct subpatterns){join_subpatterns(syntax, &factors, &rarities, rarity, count), rarity};
    vec_free(&factors);
    vec_free(&rarities);
    return best;
}

const struct ast *ast_exact_subpatterns(struct syntax *syntax, const struct ast *cover, unsigned edits)
{
    return cut(syntax, cover, edits + 1).tree;
}
