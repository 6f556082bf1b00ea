#include "algebra/gnfa.h"
#include "algebra/simplify.h"
#include "automata.h"
#include "dfa/hopcroft.h"

/* The pattern with each of R, S and T replaced by its own stand-in. */
static regex_id instantiate(struct workbench *bench, const char *law, const char *const *values)
{
    byte_vec pattern = {0};
    for (; *law; law++)
        bytes_printf(&pattern, *law >= 'R' && *law <= 'T' ? "(%s)" : "%.1s",
                     *law >= 'R' && *law <= 'T' ? values[*law - 'R'] : law);
    regex_id id = workbench_parse(bench, bytes_string(&pattern));
    vec_free(&pattern);
    return id;
}

/* A law holds for all expressions exactly when it holds with a distinct letter for each variable. One
 * with a condition is written so that the condition is met: R within S as R and R|S, a nullable R as R?. */
Test(algebra, each_identity_that_the_simplifier_uses_is_decided)
{
    static const char *const laws[][2] = {
        {"R|(R|S)", "R|S"},    {"()|RR*", "R*"},       {"()|R*R", "R*"},       {"RS|RT", "R(S|T)"},
        {"SR|TR", "(S|T)R"},   {"(R|S)*S?", "(R|S)*"}, {"S*(R|S)*", "(R|S)*"}, {"R*R", "RR*"},
        {"(R*|S)*", "(R|S)*"}, {"(RR*|S)*", "(R|S)*"}, {"(R?S?)*", "(R|S)*"},  {"R*R*", "R*"},
        {"(R*)*", "R*"},       {"(R|())*", "R*"},      {"R*|()", "R*"},        {"RS?|R", "RS?"},
    };
    static const char *const letters[] = {"ab", "bc", "ca"};
    static const char *const plain[] = {"a", "b", "c"};
    struct workbench bench;
    workbench_init(&bench);
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        cr_assert(workbench_equal(&bench, instantiate(&bench, laws[i][0], plain),
                                  instantiate(&bench, laws[i][1], plain)),
                  "%s", laws[i][0]);
        regex_id left = instantiate(&bench, laws[i][0], letters);
        cr_assert(workbench_equal(&bench, regex_simplify(&bench.pool, left), left), "%s", laws[i][0]);
    }
    cr_assert_not(
        workbench_equal(&bench, instantiate(&bench, "(RS)*", plain), instantiate(&bench, "(R*S*)*", plain)));
    workbench_free(&bench);
}

Test(algebra, simplifying_and_printing_keep_the_language)
{
    byte_vec text = {0};
    for (int round = 0; round < 1500; round++) {
        struct workbench bench;
        workbench_init(&bench);
        regex_id id = workbench_random(&bench, 2);
        text.count = 0;
        cr_assert(regex_print(&text, &bench.pool, regex_simplify(&bench.pool, id),
                              (struct notation){.core_only = round % 2}, 100000));
        cr_assert(workbench_equal(&bench, id, workbench_parse(&bench, bytes_string(&text))), "round %d: %s",
                  round, text.items);
        workbench_free(&bench);
    }
    vec_free(&text);
}

Test(algebra, pattern_to_minimal_dfa_to_pattern_by_both_methods)
{
    size_t tried = 0;
    for (int round = 0; round < 600; round++) {
        struct workbench bench;
        workbench_init(&bench);
        regex_id id = workbench_random(&bench, 1);
        struct dfa dfa = workbench_dfa(&bench, id);
        struct dfa minimal = dfa_minimize(&dfa);
        struct intern names = {0};
        names_add_letters(&names, minimal.state_count);
        struct state_table table = state_table_from_dfa(&minimal, &bench.symbols, &names);
        for (int by_paths = 0; by_paths < 2; by_paths++) {
            struct gnfa gnfa = {.pool = &bench.pool, .table = &table};
            struct error error;
            regex_id back;
            if (!gnfa_init(&gnfa, 10, &error))
                continue;
            cr_assert((by_paths ? gnfa_induct : gnfa_eliminate)(&gnfa, &back, &error));
            cr_assert(workbench_equal(&bench, id, back), "round %d", round);
            gnfa_free(&gnfa);
            tried++;
        }
        state_table_free(&table);
        dfa_free(&dfa);
        dfa_free(&minimal);
        workbench_free(&bench);
    }
    cr_assert_gt(tried, 800);
}
