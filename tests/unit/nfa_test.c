#include "algebra/subsets.h"
#include "automata.h"

Test(nfa, a_reversed_nfa_accepts_the_reversed_strings)
{
    struct workbench bench;
    workbench_init(&bench);
    size_t accepted = 0;
    for (int round = 0; round < 2000; round++) {
        regex_id id = workbench_random(&bench, 1);
        struct nfa forward = nfa_from_regex(&bench.pool, id, NFA_FORWARD);
        struct nfa reversed = nfa_from_regex(&bench.pool, id, NFA_REVERSED);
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

Test(nfa, anchored_only_if_every_way_is)
{
    static const char *const patterns[] = {"^a", "^a|^b", "(^a)+b", "a", "^a|b", "(^a)*b"};
    struct workbench bench;
    workbench_init(&bench);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        struct nfa nfa = nfa_from_regex(&bench.pool, workbench_parse(&bench, patterns[i]), NFA_FORWARD);
        cr_assert_eq(nfa_is_anchored(&nfa), i < 3, "%s", patterns[i]);
        nfa_free(&nfa);
    }
    workbench_free(&bench);
}
