#include "syntax/crossing.h"

#include "syntax/measure.h"

static bool has_newline_set(const struct syntax *syntax, const struct ast *node)
{
    bool has = node->kind == AST_SET && charset_has(charset_get(&syntax->charsets, node->value), '\n');
    for (size_t i = 0; !has && i < node->count; i++)
        has = has_newline_set(syntax, node->children[i]);
    return has;
}

/* Whether a back-reference or call may read a newline. Groups can refer to each other, so it is assumed to if
 * any group can. */
static bool reference_reads_newline(const struct syntax *syntax, const struct ast *reference)
{
    bool reads = reference->value == 0;
    for (size_t i = 0; !reads && i < syntax->groups.count; i++) {
        const struct group *group = &syntax->groups.items[i];
        reads = !group->body || group->reused || has_newline_set(syntax, group->body);
    }
    return reads;
}

static bool reads_newline(const struct syntax *syntax, const struct ast *node)
{
    if (node->kind == AST_BACKREF || node->kind == AST_CALL)
        return reference_reads_newline(syntax, node);
    bool reads = node->kind == AST_SET && has_newline_set(syntax, node);
    for (size_t i = 0; !reads && i < node->count; i++)
        reads = reads_newline(syntax, node->children[i]);
    return reads;
}

static bool tells_edge_from_newline_before(assertion table)
{
    return (table >> 4 * SIDE_EDGE ^ table >> 4 * SIDE_NEWLINE) & 0xf;
}

void crossing_traits_add(struct crossing_traits *traits, const struct syntax *syntax, const struct ast *tree)
{
    if (tree->kind == AST_ASSERT) {
        bool sees_start = tells_edge_from_newline_before((assertion)tree->value);
        traits->crosses |=
            sees_start || tells_edge_from_newline_before(assertion_reversed((assertion)tree->value));
        traits->looks_back += sees_start && traits->looks_back == 0;
    } else if (tree->kind == AST_SET) {
        traits->crosses |= has_newline_set(syntax, tree);
    } else if (tree->kind == AST_LOOK && reads_newline(syntax, tree)) {
        traits->looks_forward |= !tree->behind;
        if (tree->behind)
            traits->looks_back =
                size_add(traits->looks_back, ast_lengths(syntax, tree->children[0], false).most);
    }
    traits->follows_others |= tree->kind == AST_ORIGIN || tree->kind == AST_VERB;
    for (size_t i = 0; i < tree->count; i++)
        crossing_traits_add(traits, syntax, tree->children[i]);
}

/* The set without the newline, or NULL if that leaves nothing. */
static const struct ast *without_newline(struct syntax *syntax, const struct ast *set)
{
    const struct charset *symbols = charset_get(&syntax->charsets, set->value);
    range_vec ranges = {0};
    if (!charset_has(symbols, '\n'))
        return set;
    if (charset_size(symbols) == 1)
        return NULL;
    ranges_add_all(&ranges, symbols->ranges, symbols->count);
    ranges_remove(&ranges, &(struct symbol_range){'\n', '\n'}, 1);
    return ast_set(syntax, &ranges);
}

static const struct ast *any_text(struct syntax *syntax, bool crosses)
{
    const struct ast *any = ast_any_symbol(syntax);
    return ast_repeat(syntax, crosses ? any : without_newline(syntax, any), 0, REPEAT_UNBOUNDED);
}

/* The reach of something that looks at `body` and one symbol more, but consumes nothing. The ASSERT_END
 * stands for that last symbol, and keeps the look from being continued by what follows. */
static const struct ast *peek_at(struct syntax *syntax, const struct ast *body)
{
    return ast_repeat(syntax, ast_pair(syntax, AST_CONCAT, body, ast_assert(syntax, ASSERT_END)), 0, 1);
}

static const struct ast *reach_of_child(void *syntax, const struct ast *child)
{
    return ast_reach(syntax, child);
}

static const struct ast *reach_of_look(struct syntax *syntax, const struct ast *look)
{
    struct crossing_traits inside = {0};
    crossing_traits_add(&inside, syntax, look);
    if (!inside.looks_forward)
        return peek_at(syntax, any_text(syntax, false));
    return peek_at(syntax, look->behind ? any_text(syntax, true) : ast_reach(syntax, look->children[0]));
}

const struct ast *ast_reach(struct syntax *syntax, const struct ast *tree)
{
    switch (tree->kind) {
    case AST_SET:
        return tree;
    case AST_CONCAT:
    case AST_ALTERNATE:
    case AST_REPEAT:
        return ast_map(syntax, tree, reach_of_child, syntax);
    case AST_GROUP:
    case AST_ATOMIC:
        return ast_reach(syntax, tree->children[0]);
    case AST_LOOK:
        return reach_of_look(syntax, tree);
    case AST_ASSERT:
    case AST_SAME_SYMBOL:
        return peek_at(syntax, ast_empty(syntax));
    case AST_BACKREF:
    case AST_CALL:
        return any_text(syntax, reference_reads_newline(syntax, tree));
    case AST_CONDITION: {
        const struct ast *yes = ast_reach(syntax, tree->children[1]);
        const struct ast *either = ast_pair(syntax, AST_ALTERNATE, yes, ast_reach(syntax, tree->children[2]));
        return ast_pair(syntax, AST_CONCAT, ast_reach(syntax, tree->children[0]), either);
    }
    default:
        return ast_empty(syntax);
    }
}

/* A cover, split in two. `staying` has its matches that read no line end. `leaving` has, for each of the
 * others, the text before its first line end. Either is NULL if there is no such match. */
struct split {
    const struct ast *staying, *leaving;
};

static const struct ast *followed_by(struct syntax *syntax, const struct ast *first, const struct ast *second)
{
    if (!first || !second)
        return NULL;
    ast_vec both = {0};
    ast_splice(&both, AST_CONCAT, first);
    ast_splice(&both, AST_CONCAT, second);
    return ast_join(syntax, AST_CONCAT, &both);
}

static const struct ast *either_of(struct syntax *syntax, const struct ast *first, const struct ast *second)
{
    return first && second ? ast_pair(syntax, AST_ALTERNATE, first, second) : first ? first : second;
}

/* What an assertion becomes when lines are searched singly. A line end and the edge of the text both become
 * the line's edge. Word edges are dropped, since the rules of a list may differ on what a word is. */
static const struct ast *assertion_in_line(struct syntax *syntax, assertion table)
{
    if (table == ASSERT_START || table == ASSERT_LINE_START || table == ASSERT_MULTILINE_START)
        return ast_assert(syntax, ASSERT_START);
    return table == ASSERT_END || table == ASSERT_MULTILINE_END ? ast_assert(syntax, ASSERT_END)
                                                                : ast_empty(syntax);
}

static struct split split_at_line_end(struct syntax *syntax, const struct ast *cover);

/* Each item that may leave the line needs a copy of the items before it. To bound the size, after a few such
 * items the rest is replaced by any text. */
static struct split split_sequence(struct syntax *syntax, const struct ast *cover)
{
    enum { MOST_WAYS_OUT = 6 };
    struct split whole = {ast_empty(syntax), NULL};
    ast_vec passed = {0};
    for (size_t i = 0, ways = 0; i < cover->count && whole.staying; i++) {
        struct split item = split_at_line_end(syntax, cover->children[i]);
        if (item.leaving && ++ways > MOST_WAYS_OUT)
            return (struct split){
                ast_pair(syntax, AST_CONCAT, ast_join(syntax, AST_CONCAT, &passed), any_text(syntax, false)),
                any_text(syntax, false)};
        if (item.leaving) {
            const struct ast *before =
                ast_make(syntax, (struct ast){.kind = AST_CONCAT}, passed.items, passed.count);
            whole.leaving = either_of(syntax, whole.leaving, followed_by(syntax, before, item.leaving));
        }
        if (item.staying)
            ast_splice(&passed, AST_CONCAT, item.staying);
        else
            whole.staying = NULL;
    }
    const struct ast *all = ast_join(syntax, AST_CONCAT, &passed);
    return (struct split){whole.staying ? all : NULL, whole.leaving};
}

static struct split split_alternatives(struct syntax *syntax, const struct ast *cover)
{
    ast_vec staying = {0};
    ast_vec leaving = {0};
    for (size_t i = 0; i < cover->count; i++) {
        struct split branch = split_at_line_end(syntax, cover->children[i]);
        if (branch.staying)
            ast_splice(&staying, AST_ALTERNATE, branch.staying);
        if (branch.leaving)
            ast_splice(&leaving, AST_ALTERNATE, branch.leaving);
    }
    const struct ast *stays = staying.count ? ast_join(syntax, AST_ALTERNATE, &staying) : NULL;
    return (struct split){stays, leaving.count ? ast_join(syntax, AST_ALTERNATE, &leaving) : NULL};
}

static struct split split_repeat(struct syntax *syntax, const struct ast *cover)
{
    struct split body = split_at_line_end(syntax, cover->children[0]);
    if (!body.staying || cover->max == 0)
        return (struct split){cover->min ? NULL : ast_empty(syntax), cover->max ? body.leaving : NULL};
    const struct ast *before =
        ast_repeat(syntax, body.staying, 0, cover->max - (cover->max != REPEAT_UNBOUNDED));
    return (struct split){ast_repeat(syntax, body.staying, cover->min, cover->max),
                          followed_by(syntax, before, body.leaving)};
}

static struct split split_at_line_end(struct syntax *syntax, const struct ast *cover)
{
    switch (cover->kind) {
    case AST_SET: {
        const struct ast *staying = without_newline(syntax, cover);
        return (struct split){staying, staying == cover ? NULL : ast_empty(syntax)};
    }
    case AST_ASSERT:
        return (struct split){assertion_in_line(syntax, (assertion)cover->value), NULL};
    case AST_CONCAT:
        return split_sequence(syntax, cover);
    case AST_ALTERNATE:
        return split_alternatives(syntax, cover);
    default:
        return split_repeat(syntax, cover);
    }
}

/* The tree followed by `$`. After `.*` the `$` is left out, since it would add nothing and slow the
 * search. */
static const struct ast *ending_the_line(void *syntax, const struct ast *tree)
{
    if (tree->kind == AST_ALTERNATE)
        return ast_map(syntax, tree, ending_the_line, syntax);
    const struct ast *last = tree->kind == AST_CONCAT && tree->count ? tree->children[tree->count - 1] : tree;
    enum { NEARLY_ALL_BYTES = 200 };
    bool is_open = last->kind == AST_REPEAT && last->max == REPEAT_UNBOUNDED &&
                   last->children[0]->kind == AST_SET &&
                   charset_size(charset_get(&((struct syntax *)syntax)->charsets, last->children[0]->value)) >
                       NEARLY_ALL_BYTES;
    return is_open ? tree : followed_by(syntax, tree, ast_assert(syntax, ASSERT_END));
}

/* The first-line cover, or NULL if nothing can match. The items before any possible line end are written only
 * once, so that the techniques find their literal text. */
static const struct ast *first_line_of(struct syntax *syntax, const struct ast *cover)
{
    ast_vec branches = {0};
    for (size_t i = 0; cover->kind == AST_ALTERNATE && i < cover->count; i++) {
        const struct ast *branch = first_line_of(syntax, cover->children[i]);
        if (branch)
            ast_splice(&branches, AST_ALTERNATE, branch);
    }
    if (cover->kind == AST_ALTERNATE)
        return branches.count ? ast_join(syntax, AST_ALTERNATE, &branches) : NULL;
    size_t plain = 0;
    while (cover->kind == AST_CONCAT && plain < cover->count &&
           !has_newline_set(syntax, cover->children[plain]))
        plain++;
    const struct ast model = {.kind = AST_CONCAT};
    struct split before = split_at_line_end(syntax, ast_make(syntax, model, cover->children, plain));
    struct split rest = split_at_line_end(
        syntax, plain ? ast_make(syntax, model, cover->children + plain, cover->count - plain) : cover);
    if (rest.staying || !rest.leaving || !before.staying)
        return followed_by(
            syntax, before.staying,
            either_of(syntax, rest.staying, rest.leaving ? ending_the_line(syntax, rest.leaving) : NULL));
    return ending_the_line(syntax, followed_by(syntax, before.staying, rest.leaving));
}

const struct ast *ast_first_line(struct syntax *syntax, const struct ast *cover)
{
    enum { MOST_GROWTH = 16, FREE_SIZE = 1000 };
    const struct ast *line = first_line_of(syntax, cover);
    struct error unused;
    bool is_useful =
        line && line->size / MOST_GROWTH <= cover->size + FREE_SIZE && ast_check_size(line->size, &unused);
    return is_useful ? line : ast_empty(syntax);
}

static const struct ast *required_line_of_child(void *syntax, const struct ast *child)
{
    return ast_required_line(syntax, child);
}

const struct ast *ast_required_line(struct syntax *syntax, const struct ast *cover)
{
    if (!has_newline_set(syntax, cover))
        return ast_first_line(syntax, cover);
    if (cover->kind == AST_ALTERNATE)
        return ast_map(syntax, cover, required_line_of_child, syntax);
    if (cover->kind != AST_CONCAT)
        return cover->kind == AST_REPEAT && cover->min ? ast_required_line(syntax, cover->children[0])
                                                       : ast_empty(syntax);
    const struct ast *best = ast_empty(syntax);
    size_t best_length = 0;
    for (size_t first = 0, end; first < cover->count; first = end) {
        for (end = first; end < cover->count && !has_newline_set(syntax, cover->children[end]);)
            end++;
        const struct ast *part = end > first ? ast_make(syntax, (struct ast){.kind = AST_CONCAT},
                                                        cover->children + first, end - first)
                                             : cover->children[end++];
        part = ast_required_line(syntax, part);
        size_t length = ast_plain_length(syntax, part);
        best = length > best_length ? part : best;
        best_length = size_max(best_length, length);
    }
    return best;
}
