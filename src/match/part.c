#include "match/part.h"

#include "base/limits.h"
#include "nfa/edits.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"
#include "syntax/measure.h"
#include "syntax/subpatterns.h"
#include "syntax/trim.h"

static const struct ast *within_bounds(struct syntax *syntax, const struct list_basis *basis,
                                       const struct ast *tree)
{
    enum match_bounds bounds = basis->bounds;
    if (bounds == BOUNDS_WORDS)
        return ast_between(syntax, ASSERT_NO_WORD_BEFORE, tree, ASSERT_NO_WORD_AFTER);
    if (bounds == BOUNDS_LINES && basis->crosses_lines)
        return ast_between(syntax, ASSERT_LINE_START, tree, ASSERT_MULTILINE_END);
    return bounds == BOUNDS_LINES ? ast_between(syntax, ASSERT_START, tree, ASSERT_END) : tree;
}

void part_cover(struct part *part, struct syntax *syntax)
{
    ast_vec trees = {0};
    for (size_t i = 0; i < part->rules.count; i++)
        vec_push(&trees, part->rules.items[i].tree);
    const struct ast *tree = within_bounds(syntax, part->basis, ast_join(syntax, AST_ALTERNATE, &trees));
    part->cover = ast_cover(syntax, tree);
    part->starts = ast_trim_back(syntax, part->cover);
    part->selecting = ast_trim(syntax, part->cover);
    part->regular_cover =
        part->kind == PART_FUZZY
            ? ast_trim(syntax, ast_exact_subpatterns(syntax, part->selecting, part->basis->edits))
            : ast_regular_cover(syntax, part->selecting);
}

static bool is_anchored(const struct ast *node)
{
    if (node->kind == AST_ASSERT)
        return node->value == ASSERT_START;
    if (node->kind == AST_REPEAT)
        return node->min > 0 && is_anchored(node->children[0]);
    /* One anchor anywhere in a sequence is enough, since what comes before it must then be empty. */
    size_t anchored = 0;
    for (size_t i = 0; node->kind != AST_LOOK && i < node->count; i++)
        anchored += is_anchored(node->children[i]);
    return anchored > 0 && (node->kind == AST_CONCAT || anchored == node->count);
}

/* Adds the symbols under 256 that the tree reads. True if it reads any over 127. */
static bool add_read_symbols(const struct syntax *syntax, const struct ast *node, struct byteset *symbols)
{
    bool wide = false;
    if (node->kind == AST_SET) {
        const struct charset *set = charset_get(&syntax->charsets, node->value);
        byteset_add_all(symbols, &set->low);
        wide = !charset_is_ascii(set);
    }
    for (size_t i = 0; i < node->count; i++)
        wide |= add_read_symbols(syntax, node->children[i], symbols);
    return wide;
}

static void find_reach(struct part *part, const struct syntax *syntax)
{
    struct byteset read = {0};
    bool wide = add_read_symbols(syntax, part->starts, &read) && syntax->charmap.utf8;
    /* A line rarely holds a newline. Leaving it out means that a pattern with a dot has no barriers to look
     * for. */
    for (unsigned byte = 0; byte < (syntax->charmap.utf8 ? 0x80 : 0x100); byte++)
        if (!byteset_has(&read, (uint8_t)byte) && byte != '\n')
            byteset_add(&part->barriers, (uint8_t)byte);
    part->longest = size_multiply(ast_lengths(syntax, part->starts, false).most, wide ? 4 : 1);
}

static void compile_program(struct part *part, struct list_basis *basis)
{
    struct syntax *syntax = &basis->syntax;
    struct program_request request = {syntax, part->kind == PART_BACKTRACKING, basis->detail == MATCH_GROUPS};
    for (size_t i = 0; i < part->rules.count; i++)
        part->rules.items[i].tree = within_bounds(syntax, basis, part->rules.items[i].tree);
    part->program = program_compile(&request, part->rules.items, part->rules.count);
    if (request.for_backtracker)
        part->tuned = program_tune(&part->program, &syntax->charsets, part->char_classes->charmap,
                                   &part->char_classes->word);
    for (size_t i = 0; i < part->program.code.count; i++)
        part->follows_others |=
            part->program.code.items[i].opcode == OP_ORIGIN || part->program.code.items[i].opcode == OP_VERB;
    part->is_plain = !request.for_backtracker && !part->program.saves && part->starts == part->cover;
}

static struct nfa edited_nfa(const struct list_basis *basis, struct regex_pool *pool, const struct ast *cover)
{
    struct nfa exact = nfa_from_regex(pool, desugar(pool, cover));
    struct nfa edited = nfa_with_edits(&exact, basis->edits, basis->any_symbol);
    nfa_free(&exact);
    return edited;
}

static void compile_fuzzy_bounds(struct part *part, struct list_basis *basis, struct regex_pool *pool)
{
    struct syntax *syntax = &basis->syntax;
    part->reversed = edited_nfa(basis, pool, ast_reversed(syntax, part->starts));
    part->exact_reversed = nfa_from_regex(pool, desugar(pool, ast_reversed(syntax, part->cover)));
    part->longest = size_multiply(size_add(ast_lengths(syntax, part->cover, false).most, basis->edits),
                                  syntax->charmap.utf8 ? 4 : 1);
}

void part_compile(struct part *part, struct list_basis *basis)
{
    struct syntax *syntax = &basis->syntax;
    const struct alphabet *alphabet = &part->char_classes->alphabet;
    struct regex_pool pool;
    regex_pool_init(&pool, &syntax->charsets);
    part->forward = part->kind == PART_FUZZY ? edited_nfa(basis, &pool, part->selecting)
                                             : nfa_for_search(&pool, desugar(&pool, part->regular_cover));
    part->minimal = memory_zeroed(1, sizeof *part->minimal);
    if (basis->engine == ENGINE_MINIMAL)
        part->minimal->dfa = minimal_dfa_build(&part->forward, alphabet, LIMIT_MINIMAL_DFA_MOVES);
    if (part->kind != PART_FUZZY)
        find_reach(part, syntax);
    if (part->kind == PART_FUZZY && part_tries_starts(part, basis->detail)) {
        compile_fuzzy_bounds(part, basis, &pool);
    } else if (!part->only_selects &&
               (part_tries_starts(part, basis->detail) || part->kind == PART_LOOKING)) {
        look_table_add(&basis->looks, syntax, &pool, part->cover, alphabet);
        part->reversed = nfa_for_search(&pool, desugar(&pool, ast_reversed(syntax, part->starts)));
        part->is_anchored = is_anchored(part->starts);
        compile_program(part, basis);
    }
    regex_pool_free(&pool);
}

void part_free(struct part *part)
{
    literal_set_free(part->literals);
    vec_free(&part->rules);
    nfa_free(&part->forward);
    if (part->minimal)
        minimal_dfa_free(part->minimal->dfa);
    free(part->minimal);
    nfa_free(&part->reversed);
    nfa_free(&part->exact_reversed);
    tuned_program_free(part->tuned);
    program_free(&part->program);
}
