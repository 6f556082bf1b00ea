/* The filter of --where: it keeps the units that have a line which passes the test. */
#include "base/hash.h"
#include "select/filters.h"
#include "select/line_test.h"

struct where_filter {
    struct filter filter;
    const struct test_tree *tree;
};

/* A status or a level has few values, so the verdicts on short ones are remembered. */
enum { REMEMBERED_BITS = 10 };

struct remembered {
    uint64_t value; /* packed */
    const struct test *test;
    bool passes;
};

struct where_scratch {
    struct line_test lines;
    const struct test_tree *tree;
    struct field_reader reader;
    byte_vec value;
    struct remembered verdicts[1 << REMEMBERED_BITS];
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

__attribute__((noinline)) static enum order order_of(struct where_scratch *scratch, const struct test *test,
                                                     struct field_value found)
{
    struct slice value = found.text;
    struct decimal number;
    struct amount duration;
    enum level level;
    if (test->is_number && decimal_read(value, &number))
        return order_by_sign(decimal_compare(&number, &test->number));
    if (test->level && (level = field_value_level(&found)))
        return order_by_sign((int)level - (int)test->level);
    if (test->is_duration && amount_of_duration(value, &duration))
        return order_by_sign(amount_compare(&duration, &test->duration));
    bool is_same =
        test->pattern == NO_PATTERN ? slice_equals(value, test->text) : value_matches(scratch, test, value);
    return is_same ? ORDER_EQUAL : ORDER_UNLIKE;
}

static inline bool value_passes(struct where_scratch *scratch, const struct test *test,
                                struct field_value value)
{
    if (value.text.size > LONGEST_PACKED_TEXT || value.level)
        return test->accepts & order_of(scratch, test, value);
    uint64_t key = text_packed(value.text);
    struct remembered *known = &scratch->verdicts[cache_index(key + (uintptr_t)test, REMEMBERED_BITS)];
    if (known->value != key || known->test != test) {
        bool passes = test->accepts & order_of(scratch, test, value);
        *known = (struct remembered){key, scratch->reader.gave_up ? NULL : test, passes};
    }
    return known->passes;
}

static bool parts_pass(struct where_scratch *scratch, const struct test *test);

__attribute__((always_inline)) static inline bool passes(struct where_scratch *scratch,
                                                         const struct test *test)
{
    struct field_value value;
    if (test->first)
        return parts_pass(scratch, test);
    return field_reader_get(&scratch->reader, test->field, &value) &&
           (test->kind == TEST_PRESENT || value_passes(scratch, test, value));
}

static bool parts_pass(struct where_scratch *scratch, const struct test *test)
{
    for (const struct test *part = test->first; part; part = part->next)
        if (passes(scratch, part) == (test->kind != TEST_ALL))
            return test->kind == TEST_ANY;
    return test->kind != TEST_ANY;
}

static inline enum line_verdict judge(struct line_test *test, struct slice *lines)
{
    struct where_scratch *scratch = (struct where_scratch *)test;
    scratch->reader.gave_up = false;
    size_t size = field_reader_take(&scratch->reader, *lines);
    *lines = (struct slice){lines->bytes + size, lines->size - size};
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
