/* The filter of --where: it keeps the units that have a line which passes the test. */
#include "select/filters.h"
#include "select/line_test.h"

struct where_filter {
    struct filter filter;
    const struct test_tree *tree;
};

struct where_scratch {
    struct line_test lines;
    const struct test_tree *tree;
    struct field_reader reader;
    byte_vec value;
    struct match_scratch *matching[]; /* by pattern */
};

/* A value may have line ends of its own, so it is searched as a text that ends in a NUL. */
static const struct line_ending value_ending = {0, false};

static void *new_scratch(const struct filter *filter, struct line_ending ending)
{
    const struct test_tree *tree = ((const struct where_filter *)filter)->tree;
    struct where_scratch *scratch =
        memory_zeroed(1, sizeof *scratch + tree->patterns.count * sizeof(struct match_scratch *));
    scratch->tree = tree;
    scratch->lines.ending = ending;
    field_reader_init(&scratch->reader, &tree->fields, ending);
    for (size_t i = 0; i < tree->patterns.count; i++)
        scratch->matching[i] = match_scratch_new(tree->patterns.items[i].matcher, value_ending);
    return scratch;
}

static void free_scratch(void *state, struct usage *usage)
{
    struct where_scratch *scratch = state;
    for (size_t i = 0; i < scratch->tree->patterns.count; i++) {
        match_scratch_add_usage(scratch->matching[i], usage);
        match_scratch_free(scratch->matching[i]);
    }
    field_reader_free(&scratch->reader);
    vec_free(&scratch->value);
    vec_free(&scratch->lines.kept);
    free(scratch);
}

static bool value_matches(struct where_scratch *scratch, const struct test *test, struct slice value)
{
    struct matches found = {0};
    if (test->kind == TEST_COMPARE && memchr(value.bytes, 0, value.size))
        return false;
    vec_reserve(&scratch->value, value.size + 1 + 2 * TEXT_PADDING);
    uint8_t *text = scratch->value.items + TEXT_PADDING;
    memcpy(text, value.bytes, value.size);
    text[value.size] = value_ending.terminator;
    matcher_find(scratch->matching[test->pattern], text, (struct span){0, value.size + 1}, MATCH_COUNT,
                 &found);
    scratch->reader.gave_up |= found.gave_up;
    return found.line_count > 0;
}

static enum order order_by_sign(int sign)
{
    return sign < 0 ? ORDER_LESS : sign > 0 ? ORDER_GREATER : ORDER_EQUAL;
}

static enum order order_of(struct where_scratch *scratch, const struct test *test, struct slice value)
{
    struct decimal number;
    struct amount duration;
    enum level level;
    if (test->is_number && decimal_read(value, &number))
        return order_by_sign(decimal_compare(&number, &test->number));
    if (test->level && (level = level_of(value)))
        return order_by_sign((int)level - (int)test->level);
    if (test->is_duration && amount_of_duration(value, &duration))
        return order_by_sign(amount_compare(&duration, &test->duration));
    bool is_same =
        test->pattern == NO_PATTERN ? slice_equals(value, test->text) : value_matches(scratch, test, value);
    return is_same ? ORDER_EQUAL : ORDER_UNLIKE;
}

static bool passes(struct where_scratch *scratch, const struct test *test)
{
    struct slice value;
    switch (test->kind) {
    case TEST_ANY:
    case TEST_ALL:
        for (const struct test *part = test->first; part; part = part->next)
            if (passes(scratch, part) == (test->kind == TEST_ANY))
                return test->kind == TEST_ANY;
        return test->kind == TEST_ALL;
    case TEST_NOT:
        return !passes(scratch, test->first);
    default:
        return field_reader_get(&scratch->reader, test->field, &value) &&
               (test->kind == TEST_PRESENT || test->accepts & order_of(scratch, test, value));
    }
}

static enum line_verdict judge(struct line_test *lines, struct slice line)
{
    struct where_scratch *scratch = (struct where_scratch *)lines;
    scratch->reader.gave_up = false;
    field_reader_enter(&scratch->reader, line);
    bool has_passed = passes(scratch, scratch->tree->root);
    return scratch->reader.gave_up ? LINE_UNDECIDED : has_passed ? LINE_PASSES : LINE_FAILS;
}

static size_t narrow(void *scratch, const struct chunk_view *view, struct matches *selected)
{
    return line_test_narrow(scratch, judge, view, selected);
}

struct filter *where_filter_new(const struct test_tree *tree)
{
    static const struct filter_kind kind = {new_scratch, free_scratch, narrow, NULL};
    struct where_filter *filter = memory_zeroed(1, sizeof *filter);
    *filter = (struct where_filter){{&kind, {0, WAIVES_THE_UNSELECTED}, FILTER_TEST}, tree};
    filter->filter.may_give_up = field_set_may_give_up(&tree->fields);
    for (size_t i = 0; i < tree->patterns.count; i++)
        filter->filter.may_give_up |= matcher_traits(tree->patterns.items[i].matcher)->backtracks;
    return &filter->filter;
}
