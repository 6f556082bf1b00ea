#include "syntax/lower.h"

#include "syntax/measure.h"

/* Each function here returns NULL for a tree that it cannot lower. */

enum { MOST_COPIED_NODES = 5000, DEEPEST_COPY = 100, MOST_STRINGS = 8, FURTHEST_SAME_SYMBOL = 1000 };

#define UNKNOWN_DISTANCE SIZE_MAX

struct lowerer {
    struct syntax *syntax;
    /* the pattern has no back-reference, which could see that a call restores the captures */
    bool may_inline;
    unsigned depth;
    size_t copied;
};

static const struct ast *lower(void *context, const struct ast *node);

static bool may_copy(struct lowerer *lowerer, size_t size)
{
    lowerer->copied = size_add(lowerer->copied, size);
    return lowerer->copied <= MOST_COPIED_NODES && lowerer->depth <= DEEPEST_COPY;
}

static const struct ast *without_groups(void *syntax, const struct ast *node)
{
    while (node->kind == AST_GROUP)
        node = node->children[0];
    return node->features & HAS_GROUP ? ast_map(syntax, node, without_groups, syntax) : node;
}

/* Replaces a call with a copy of its group. A recursive call runs into the limits on copying, and so
 * fails. */
static const struct ast *inline_call(struct lowerer *lowerer, const struct ast *node)
{
    const struct ast *body = node->value ? syntax_group(lowerer->syntax, node->value)->body : NULL;
    if (!body || !lowerer->may_inline || !may_copy(lowerer, body->size))
        return NULL;
    return lower(lowerer, without_groups(lowerer->syntax, body));
}

/* An atomic repeat of one set takes all that it can: either its greatest count, or up to a symbol outside the
 * set. */
static const struct ast *lower_atomic(struct syntax *syntax, const struct ast *body)
{
    if (body->kind != AST_REPEAT || body->children[0]->kind != AST_SET || body->lazy)
        return NULL;
    const struct ast *set = body->children[0];
    const struct ast *no_more = ast_look(syntax, (struct ast){.kind = AST_LOOK, .negated = true}, set);
    const struct ast *all_there_are = ast_pair(syntax, AST_CONCAT, body, no_more);
    if (body->max == REPEAT_UNBOUNDED)
        return all_there_are;
    return ast_pair(syntax, AST_ALTERNATE, ast_repeat(syntax, set, body->max, body->max), all_there_are);
}

static const struct ast *lower_condition(struct lowerer *lowerer, const struct ast *node)
{
    struct syntax *syntax = lowerer->syntax;
    const struct ast *test = node->children[0];
    if (test->kind != AST_LOOK || test->features & HAS_GROUP || !may_copy(lowerer, test->size))
        return NULL;
    struct ast opposite = *test;
    opposite.negated = !test->negated;
    const struct ast *fails = ast_look(syntax, opposite, test->children[0]);
    const struct ast *yes = ast_pair(syntax, AST_CONCAT, test, node->children[1]);
    return lower(lowerer, ast_pair(syntax, AST_ALTERNATE, yes,
                                   ast_pair(syntax, AST_CONCAT, fails, node->children[2])));
}

/* The state for replacing the back-references to one group. */
struct substitution {
    struct syntax *syntax;
    uint32_t slot;
    const struct ast *body; /* what the group matches */
    size_t length;          /* the fixed length of that, for AST_SAME_SYMBOL */
    size_t distance;        /* in symbols, from the group's start to the node being visited */
};

static bool refers_to(const struct substitution *substitution, const struct ast *node)
{
    return node->kind == AST_BACKREF && node->value == substitution->slot;
}

static bool has_reference_to(const struct substitution *substitution, const struct ast *node)
{
    for (size_t i = 0; node->features & HAS_REFERENCE && i < node->count; i++)
        if (has_reference_to(substitution, node->children[i]))
            return true;
    return refers_to(substitution, node);
}

static const struct ast *substitute_string(void *context, const struct ast *node)
{
    struct substitution *substitution = context;
    if (refers_to(substitution, node))
        return node->caseless ? NULL : substitution->body;
    return node->features & HAS_REFERENCE ? ast_map(substitution->syntax, node, substitute_string, context)
                                          : node;
}

/* A back-reference as a test and a symbol for each symbol of the group: each must equal the one `distance`
 * before it. */
static const struct ast *same_symbols(const struct substitution *substitution, bool caseless, size_t distance)
{
    struct syntax *syntax = substitution->syntax;
    struct ast model = {.kind = AST_SAME_SYMBOL, .caseless = caseless, .min = (uint32_t)distance};
    const struct ast *test = ast_look(syntax, model, NULL);
    bool same_set = substitution->body->kind == AST_SET && !caseless;
    const struct ast *one =
        ast_pair(syntax, AST_CONCAT, test, same_set ? substitution->body : ast_any_symbol(syntax));
    uint32_t length = (uint32_t)substitution->length;
    return length == 1 ? one : ast_repeat(syntax, one, length, length);
}

static const struct ast *substitute_same_symbols(void *context, const struct ast *node)
{
    struct substitution *substitution = context;
    struct syntax *syntax = substitution->syntax;
    if (!has_reference_to(substitution, node))
        return node;
    if (substitution->distance > FURTHEST_SAME_SYMBOL || (node->kind == AST_LOOK && node->behind))
        return NULL;
    if (refers_to(substitution, node))
        return same_symbols(substitution, node->caseless, substitution->distance);
    /* A repeated reference can be lowered only right after its group. Each pass then equals the one before,
     * so the distance stays the same. */
    if (node->kind == AST_REPEAT && node->max > 1 &&
        !(refers_to(substitution, node->children[0]) && substitution->distance == substitution->length))
        return NULL;
    if (node->kind != AST_CONCAT)
        return ast_map(syntax, node, substitute_same_symbols, context);
    struct substitution onward = *substitution;
    ast_vec children = {0};
    for (size_t i = 0; i < node->count; i++) {
        const struct ast *child = substitute_same_symbols(&onward, node->children[i]);
        if (!child) {
            vec_free(&children);
            return NULL;
        }
        vec_push(&children, child);
        struct lengths lengths = ast_lengths(syntax, child, false);
        onward.distance =
            lengths_are_fixed(lengths) ? size_add(onward.distance, lengths.most) : UNKNOWN_DISTANCE;
    }
    return ast_join(syntax, AST_CONCAT, &children);
}

static bool is_string(const struct syntax *syntax, const struct ast *node)
{
    if (node->kind == AST_SET)
        return charset_size(charset_get(&syntax->charsets, node->value)) == 1;
    for (size_t i = 0; node->kind == AST_CONCAT && i < node->count; i++)
        if (!is_string(syntax, node->children[i]))
            return false;
    return node->kind == AST_CONCAT;
}

static bool list_members(struct syntax *syntax, struct charset set, ast_vec *strings)
{
    if (charset_size(&set) > MOST_STRINGS)
        return false;
    for (size_t i = 0; i < set.count; i++) {
        for (uint32_t symbol = set.ranges[i].first; symbol <= set.ranges[i].last; symbol++) {
            struct ast model = {.kind = AST_SET, .value = charset_from_symbol(&syntax->charsets, symbol)};
            vec_push(strings, ast_make(syntax, model, NULL, 0));
        }
    }
    return true;
}

/* Appends a tree for each string that `node` matches, in order of priority. False if there are too many. */
static bool list_strings(struct syntax *syntax, const struct ast *node, ast_vec *strings)
{
    bool listed = node->kind == AST_ALTERNATE;
    if (is_string(syntax, node)) {
        vec_push(strings, node);
        listed = true;
    } else if (node->kind == AST_SET) {
        listed = list_members(syntax, *charset_get(&syntax->charsets, node->value), strings);
    } else if (node->kind == AST_REPEAT && node->min == 0 && node->max == 1 && !node->lazy) {
        listed = list_strings(syntax, node->children[0], strings);
        vec_push(strings, ast_empty(syntax));
    }
    for (size_t i = 0; listed && node->kind == AST_ALTERNATE && i < node->count; i++)
        listed = list_strings(syntax, node->children[i], strings);
    return listed && strings->count <= MOST_STRINGS;
}

/* An alternation with one branch for each of the group's strings. Each branch is the group with that string,
 * and then `rest` with that string in place of the references. */
static const struct ast *expand_strings(struct lowerer *lowerer, const struct ast *group,
                                        const struct ast *rest)
{
    struct syntax *syntax = lowerer->syntax;
    ast_vec ways = {0};
    bool good = list_strings(syntax, group->children[0], &ways) &&
                may_copy(lowerer, size_multiply(ways.count, rest->size));
    for (size_t i = 0; good && i < ways.count; i++) {
        const struct ast *string = ways.items[i];
        const struct ast *after =
            substitute_string(&(struct substitution){syntax, group->value, string}, rest);
        good = after != NULL;
        if (good)
            ways.items[i] = ast_pair(syntax, AST_CONCAT, ast_wrap(syntax, *group, string), after);
    }
    if (good)
        return ast_join(syntax, AST_ALTERNATE, &ways);
    vec_free(&ways);
    return NULL;
}

/* The group followed by `rest`, with the references to it replaced. `rest` is what follows the group in its
 * own sequence, so the group has certainly captured there. */
static const struct ast *remove_references(struct lowerer *lowerer, const struct ast *group,
                                           const struct ast *rest)
{
    struct syntax *syntax = lowerer->syntax;
    const struct group *facts = syntax_group(syntax, group->value);
    if (facts->reused || facts->next_of_same_name)
        return NULL;
    struct lengths lengths = ast_lengths(syntax, group, false);
    struct substitution at_fixed_distance = {syntax, group->value, group->children[0], lengths.most,
                                             lengths.most};
    const struct ast *after =
        lengths_are_fixed(lengths) && lengths.most ? substitute_same_symbols(&at_fixed_distance, rest) : NULL;
    return after ? ast_pair(syntax, AST_CONCAT, group, after) : expand_strings(lowerer, group, rest);
}

static const struct ast *lower_sequence(struct lowerer *lowerer, const struct ast *node)
{
    struct syntax *syntax = lowerer->syntax;
    for (size_t i = 0; node->features & HAS_REFERENCE && i + 1 < node->count; i++) {
        if (node->children[i]->kind != AST_GROUP)
            continue;
        if (!may_copy(lowerer, node->count))
            return NULL;
        struct ast model = {.kind = AST_CONCAT};
        const struct ast *rest = ast_make(syntax, model, node->children + i + 1, node->count - i - 1);
        if (!has_reference_to(&(struct substitution){.slot = node->children[i]->value}, rest))
            continue;
        rest = remove_references(lowerer, node->children[i], rest);
        return rest ? lower(lowerer,
                            ast_pair(syntax, AST_CONCAT, ast_make(syntax, model, node->children, i), rest))
                    : NULL;
    }
    return ast_map(syntax, node, lower, lowerer);
}

static const struct ast *lower_node(struct lowerer *lowerer, const struct ast *node)
{
    switch (node->kind) {
    case AST_CONCAT:
        return lower_sequence(lowerer, node);
    case AST_CALL:
        return inline_call(lowerer, node);
    case AST_ATOMIC:
        return lower_atomic(lowerer->syntax, node->children[0]);
    case AST_CONDITION:
        return lower_condition(lowerer, node);
    default:
        return node->kind < AST_BACKREF ? ast_map(lowerer->syntax, node, lower, lowerer) : NULL;
    }
}

static const struct ast *lower(void *context, const struct ast *node)
{
    struct lowerer *lowerer = context;
    if (!(node->features & HAS_IRREGULAR))
        return node;
    lowerer->depth++;
    node = lower_node(lowerer, node);
    lowerer->depth--;
    return node;
}

const struct ast *ast_lower(struct syntax *syntax, const struct ast *tree)
{
    struct lowerer lowerer = {.syntax = syntax, .may_inline = !(tree->features & HAS_REFERENCE)};
    const struct ast *lowered = tree->features & HAS_VERB ? NULL : lower(&lowerer, tree);
    /* A copy inside a counted repeat is multiplied, so the size is checked again. */
    return lowered && lowered->size <= size_add(size_multiply(2, tree->size), MOST_COPIED_NODES) ? lowered
                                                                                                 : tree;
}
