#include "algebra/subsets.h"
#include "automata.h"
#include "nfa/simulate.h"
#include "syntax/cover.h"
#include "syntax/desugar.h"

Test(nfa, a_reversed_cover_accepts_the_reversed_strings)
{
    struct workbench bench;
    workbench_init(&bench);
    size_t accepted = 0;
    for (int round = 0; round < 2000; round++) {
        const struct ast *cover = workbench_random_cover(&bench, 1);
        struct nfa forward = nfa_from_regex(&bench.pool, desugar(&bench.pool, cover));
        struct nfa reversed =
            nfa_from_regex(&bench.pool, desugar(&bench.pool, ast_reversed(&bench.syntax, cover)));
        uint8_t strings[2][4];
        size_t length = random_below(5);
        for (size_t i = 0; i < length; i++)
            strings[0][i] = strings[1][length - 1 - i] = (uint8_t)('a' + random_below(3));
        bool accepts = nfa_accepts(&forward, &bench.symbols, (struct slice){strings[0], length}, NULL, NULL);
        cr_assert_eq(nfa_accepts(&reversed, &bench.symbols, (struct slice){strings[1], length}, NULL, NULL),
                     accepts);
        accepted += accepts;
        nfa_free(&forward);
        nfa_free(&reversed);
    }
    cr_assert_gt(accepted, 100);
    workbench_free(&bench);
}

Test(nfa, a_window_keeps_one_state_of_its_chain)
{
    struct workbench bench;
    workbench_init(&bench);
    struct nfa nfa = nfa_for_search(&bench.pool, workbench_parse(&bench, "a[ab]{0,500}c"));
    struct simulation simulation;
    simulation_init(&simulation, &nfa);
    id_vec sets[2] = {0};
    for (size_t i = 0; i < 400; i++) {
        id_vec *next = &sets[(i + 1) % 2];
        next->count = 0;
        simulation_step(&simulation, sets[i % 2].items, sets[i % 2].count,
                        (struct nfa_input){SIDE_OTHER, SIDE_OTHER, 'a', true}, next);
        next->count = simulation_drop_subsumed(&simulation, next->items, next->count);
        cr_assert_eq(next->count, 2); /* the earliest of the chain, and the state for c */
    }
    vec_free(&sets[0]);
    vec_free(&sets[1]);
    simulation_free(&simulation);
    nfa_free(&nfa);
    workbench_free(&bench);
}

Test(nfa, anchored_only_if_every_way_is)
{
    static const char *const patterns[] = {"^a", "^a|^b", "(^a)+b", "a", "^a|b", "(^a)*b"};
    struct workbench bench;
    workbench_init(&bench);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        struct nfa nfa = nfa_from_regex(&bench.pool, workbench_parse(&bench, patterns[i]));
        cr_assert_eq(nfa_is_anchored(&nfa), i < 3, "%s", patterns[i]);
        nfa_free(&nfa);
    }
    workbench_free(&bench);
}
