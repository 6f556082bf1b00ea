#include "automata.h"

#include "algebra/subsets.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"

void workbench_init(struct workbench *bench)
{
    *bench = (struct workbench){.syntax.charmap.utf8 = true};
    struct charset_pool *charsets = &bench->syntax.charsets;
    regex_pool_init(&bench->pool, charsets);
    charset_id universe = charset_from_symbol(charsets, 'a');
    universe = charset_union(charsets, universe, charset_from_symbol(charsets, 'b'));
    universe = charset_union(charsets, universe, charset_from_symbol(charsets, 'c'));
    symbols_init(&bench->symbols, charsets, &(struct alphabet_source){charsets, NULL, false, true}, universe);
}

void workbench_free(struct workbench *bench)
{
    symbols_free(&bench->symbols);
    regex_pool_free(&bench->pool);
    syntax_free(&bench->syntax);
}

static const struct ast *parse_cover(struct workbench *bench, const char *pattern)
{
    struct syntax_error error;
    const struct ast *tree =
        parse_pattern(&bench->syntax, &(struct parse_options){DIALECT_NATIVE}, slice_of(pattern), &error);
    cr_assert_not_null(tree, "%s", pattern);
    return ast_cover(&bench->syntax, tree);
}

regex_id workbench_parse(struct workbench *bench, const char *pattern)
{
    return desugar(&bench->pool, parse_cover(bench, pattern));
}

const struct ast *workbench_random_cover(struct workbench *bench, unsigned depth)
{
    const struct grammar grammar = {LIST("a", "b", "c", "a", "[ab]"), NULL, 0,
                                    LIST("*", "*", "+", "?", "{2}"), LIST("(")};
    byte_vec pattern = {0};
    random_pattern(&pattern, &grammar, depth);
    const struct ast *cover = parse_cover(bench, bytes_string(&pattern));
    vec_free(&pattern);
    return cover;
}

regex_id workbench_random(struct workbench *bench, unsigned depth)
{
    return desugar(&bench->pool, workbench_random_cover(bench, depth));
}

struct dfa workbench_dfa(struct workbench *bench, regex_id id)
{
    struct nfa nfa = nfa_from_regex(&bench->pool, id);
    struct dfa dfa;
    struct error error;
    cr_assert(dfa_from_nfa(&nfa, &bench->symbols, 1000000, &dfa, &error));
    nfa_free(&nfa);
    return dfa;
}

bool workbench_equal(struct workbench *bench, regex_id a, regex_id b)
{
    struct dfa left = workbench_dfa(bench, a);
    struct dfa right = workbench_dfa(bench, b);
    struct intern pairs = {0};
    uint32_t pair[] = {left.start, right.start};
    bool equal = true;
    for (size_t i = intern_add(&pairs, pair, sizeof pair); equal && i < pairs.keys.count; i++) {
        memcpy(pair, pairs.keys.items[i].bytes, sizeof pair);
        equal = left.accepting[pair[0]] == right.accepting[pair[1]];
        for (size_t symbol = 0; symbol < left.symbol_count; symbol++)
            intern_add(&pairs,
                       (uint32_t[]){dfa_moves(&left, pair[0])[symbol], dfa_moves(&right, pair[1])[symbol]},
                       sizeof pair);
    }
    intern_free(&pairs);
    dfa_free(&left);
    dfa_free(&right);
    return equal;
}
