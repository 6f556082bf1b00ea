#include "select/where/test.h"

bool test_evaluate(const struct test *test, bool (*holds)(void *context, const struct test *test),
                   void *context)
{
    if (!test->first)
        return holds(context, test);
    /* A false operand decides `and`, and a true one decides `or` and `not`. */
    for (const struct test *operand = test->first; operand; operand = operand->next)
        if (test_evaluate(operand, holds, context) == (test->kind != TEST_ALL))
            return test->kind == TEST_ANY;
    return test->kind != TEST_ANY;
}

void test_of_values(struct test_tree *tree, struct slice field, const struct intern *values)
{
    struct test test = {TEST_COMPARE, .accepts = ORDER_EQUAL, .text = slice_of(""), .pattern = NO_PATTERN,
                        .one_of = values};
    field_set_add(&tree->fields, field, &test.field, &(struct error){""});
    tree->root = arena_copy(&tree->arena, &test, sizeof test);
}

void test_tree_free(struct test_tree *tree)
{
    while (tree->patterns.count)
        matcher_free(vec_pop(&tree->patterns).matcher);
    vec_free(&tree->patterns);
    field_set_free(&tree->fields);
    arena_free(&tree->arena);
}
