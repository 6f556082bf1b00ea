#include "algebra/minimize.h"
#include "automata.h"
#include "dfa/hopcroft.h"
#include "dfa/run.h"

Test(dfa, the_three_minimisers_agree)
{
    for (int round = 0; round < 1500; round++) {
        struct dfa dfa = dfa_new(1 + random_below(24), random_below(4));
        for (uint32_t state = 0; state < dfa.state_count; state++) {
            dfa.accepting[state] = random_below(round % 2 ? 2 : 8) == 0;
            for (size_t symbol = 0; symbol < dfa.symbol_count; symbol++)
                dfa_moves(&dfa, state)[symbol] = random_below(dfa.state_count);
        }
        uint32_t *blocks[] = {dfa_hopcroft_blocks(&dfa), dfa_partition_blocks(&dfa, NULL, NULL),
                              dfa_pair_blocks(&dfa, NULL, NULL)};
        cr_assert(memcmp(blocks[0], blocks[1], dfa.state_count * sizeof(uint32_t)) == 0, "round %d", round);
        cr_assert(memcmp(blocks[0], blocks[2], dfa.state_count * sizeof(uint32_t)) == 0, "round %d", round);
        for (size_t i = 0; i < COUNT_OF(blocks); i++)
            free(blocks[i]);
        dfa_free(&dfa);
    }
}

Test(dfa, the_nth_letter_from_the_end_takes_two_to_the_n_states)
{
    struct workbench bench;
    workbench_init(&bench);
    struct dfa dfa = workbench_dfa(&bench, workbench_parse(&bench, "[abc]*a[abc]{7}"));
    struct dfa minimal = dfa_minimize(&dfa);
    cr_assert_eq(minimal.state_count, 256);
    dfa_free(&dfa);
    dfa_free(&minimal);
    workbench_free(&bench);
}

Test(dfa, a_small_cache_is_emptied_and_then_given_up_with_the_same_answers)
{
    struct workbench bench;
    workbench_init(&bench);
    struct nfa nfa = nfa_from_regex(&bench.pool, workbench_parse(&bench, "a[ab]{9}c"));
    struct lazy_dfa lazy;
    lazy_init(&lazy, &nfa, &bench.symbols.alphabet, DFA_ANY_MATCH, 4096);
    byte_vec line = {0};
    for (int round = 0; round < 400; round++) {
        line.count = 0;
        bytes_append_repeated(&line, 'b', round < 200 ? 2000 : 10);
        random_text(&line, LIST("a", "b"), 30);
        vec_push(&line, 'c');
        size_t stopped;
        cr_assert_eq(dfa_find_match(&lazy.table, &lazy, bytes_slice(&line), 0, SIZE_MAX, &stopped) ==
                         DFA_FOUND,
                     line.items[line.count - 11] == 'a');
        if (round == 199)
            cr_assert(lazy.flushes > 1 && !lazy.uncached);
    }
    cr_assert(lazy.uncached);
    vec_free(&line);
    lazy_free(&lazy);
    nfa_free(&nfa);
    workbench_free(&bench);
}
