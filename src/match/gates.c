#include "match/gates.h"

#include "syntax/cover.h"
#include "syntax/desugar.h"
#include "syntax/trim.h"

enum { MOST_BEHIND_A_GATE = 8 };

static uint32_t add_gate(struct matcher *matcher, const uint32_t *inside, size_t count, bool holds_gates)
{
    struct gate gate = {{PART_REGULAR, &matcher->basis, .only_selects = true}, holds_gates};
    ast_vec covers = {0};
    for (size_t i = 0; i < count; i++) {
        const struct part *part =
            holds_gates ? &matcher->gates.items[inside[i]].part : &matcher->parts.items[inside[i]];
        ast_splice(&covers, AST_ALTERNATE, part->regular_cover);
        vec_push(&gate.inside, inside[i]);
        gate.part.char_classes = part->char_classes;
    }
    gate.part.cover = gate.part.starts = gate.part.selecting = gate.part.regular_cover =
        ast_join(&matcher->basis.syntax, AST_ALTERNATE, &covers);
    vec_push(&matcher->gates, gate);
    return (uint32_t)matcher->gates.count - 1;
}

/* Puts the parts in `level` behind gates, and those gates behind more, until one is left. Frees `level`. */
static void nest_gates(struct matcher *matcher, id_vec *level)
{
    for (bool holds_gates = false; level->count && (!holds_gates || level->count > 1); holds_gates = true) {
        size_t made = 0;
        for (size_t i = 0; i < level->count; i += MOST_BEHIND_A_GATE)
            level->items[made++] = add_gate(matcher, level->items + i,
                                            size_min(level->count - i, MOST_BEHIND_A_GATE), holds_gates);
        level->count = made;
    }
    if (level->count)
        vec_push(&matcher->outer_gates, level->items[0]);
    vec_free(level);
}

/* The set of strings and one regular part need no gate: they are as quick to search as a gate would be. The
 * backtracking parts come last, so that they can skip the lines that another rule selects. */
void gates_for_parts(struct matcher *matcher)
{
    id_vec gated[COUNT_OF(matcher->char_classes)] = {0};
    bool has_open_regular = false;
    for (uint32_t i = (uint32_t)matcher->parts.count; i-- > 0;) {
        const struct part *part = &matcher->parts.items[i];
        if (part->kind == PART_STRINGS || (part->kind == PART_REGULAR && !has_open_regular))
            vec_push(&matcher->open_parts, i);
        else
            vec_push(&gated[part->char_classes == matcher->char_classes[true]], i);
        has_open_regular |= part->kind == PART_REGULAR;
    }
    for (size_t ucp = 0; ucp < COUNT_OF(gated); ucp++)
        nest_gates(matcher, &gated[ucp]);
}

static void add_gate_of_lines(struct matcher *matcher, const struct ast *cover, bool only_selects)
{
    struct syntax *syntax = &matcher->basis.syntax;
    struct part part = {PART_REGULAR,
                        &matcher->basis,
                        .char_classes = matcher->parts.items[0].char_classes,
                        .only_selects = only_selects,
                        .cover = cover,
                        .starts = ast_trim_back(syntax, cover)};
    part.selecting = part.regular_cover = ast_trim(syntax, cover);
    vec_push(&matcher->gates, (struct gate){part});
}

static struct nfa nfa_of_suffixes(struct syntax *syntax, const struct ast *cover)
{
    struct regex_pool pool;
    regex_pool_init(&pool, &syntax->charsets);
    struct nfa nfa = nfa_for_search(&pool, desugar(&pool, cover));
    nfa_start_in_the_middle(&nfa);
    regex_pool_free(&pool);
    return nfa;
}

void gates_for_crossing(struct matcher *matcher)
{
    struct syntax *syntax = &matcher->basis.syntax;
    ast_vec starts = {0};
    ast_vec reaches = {0};
    for (size_t i = 0; i < matcher->parts.count; i++) {
        const struct part *part = &matcher->parts.items[i];
        ast_splice(&starts, AST_ALTERNATE, ast_without_looks(syntax, part->starts));
        for (size_t k = 0; k < part->rules.count; k++) {
            const struct ast *tree = part->rules.items[k].tree;
            /* The assertions of -w and -x look at what follows the match. For the reach, any assertion will
             * stand for them. */
            if (matcher->basis.bounds != BOUNDS_ANYWHERE)
                tree = ast_pair(syntax, AST_CONCAT, tree, ast_assert(syntax, ASSERT_END));
            ast_splice(&reaches, AST_ALTERNATE, ast_reach(syntax, tree));
        }
    }
    const struct ast *all = ast_join(syntax, AST_ALTERNATE, &starts);
    add_gate_of_lines(matcher, ast_first_line(syntax, all), false);
    add_gate_of_lines(matcher, ast_required_line(syntax, all), true);
    matcher->unfinished =
        nfa_of_suffixes(syntax, ast_reversed(syntax, ast_join(syntax, AST_ALTERNATE, &reaches)));
    matcher->rest = nfa_of_suffixes(syntax, ast_reach(syntax, all));
}
