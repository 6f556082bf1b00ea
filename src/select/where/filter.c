/* The filter of --where: it keeps the units that pass the test. */
#include "base/hash.h"
#include "select/filters.h"
#include "select/line_test.h"
#include "select/where/compare.h"

struct where_filter {
    struct filter filter;
    const struct test_tree *tree;
};

/* A field such as a status or a level has few values, so the verdicts on short values are cached. */
enum { CACHE_BITS = 10 };

struct cached_verdict {
    uint64_t value; /* as text_packed gives it */
    const struct test *test;
    bool passes;
};

struct where_scratch {
    struct line_test lines;
    const struct test *root;
    struct field_reader reader;
    struct comparer comparer;
    struct units units; /* set only if a unit may have several lines */
    struct slice record;
    struct cached_verdict verdicts[1 << CACHE_BITS];
};

static void *new_scratch(const struct filter *filter, struct line_ending ending)
{
    const struct test_tree *tree = ((const struct where_filter *)filter)->tree;
    struct where_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->root = tree->root;
    field_reader_init(&scratch->reader, &tree->fields, ending);
    comparer_init(&scratch->comparer, tree);
    return scratch;
}

static void free_scratch(void *state, struct usage *usage)
{
    struct where_scratch *scratch = state;
    comparer_free(&scratch->comparer, usage);
    field_reader_free(&scratch->reader);
    vec_free(&scratch->lines.kept);
    free(scratch);
}

__attribute__((noinline)) static bool compare(struct where_scratch *scratch, const struct test *test,
                                              struct field_value value)
{
    return test->is_time ? compare_time(&scratch->comparer, test, &scratch->reader, &value).holds
                         : compare_value(&scratch->comparer, test, &value).holds;
}

/* A verdict is cached only if the value's text alone decides it. */
static inline bool value_passes(struct where_scratch *scratch, const struct test *test,
                                struct field_value value)
{
    if (value.text.size > LONGEST_PACKED_TEXT || value.level || value.kind == FIELD_ARRAY ||
        test->needs_more_than_text)
        return compare(scratch, test, value);
    uint64_t key = text_packed(value.text);
    struct cached_verdict *known = &scratch->verdicts[cache_index(key + (uintptr_t)test, CACHE_BITS)];
    if (known->value != key || known->test != test) {
        bool passes = compare(scratch, test, value);
        *known = (struct cached_verdict){key, scratch->comparer.gave_up ? NULL : test, passes};
    }
    return known->passes;
}

/* For a test with no operands, on the reader's current line. */
__attribute__((always_inline)) static inline bool holds(struct where_scratch *scratch,
                                                        const struct test *test)
{
    struct field_value value;
    return field_reader_get(&scratch->reader, test->field, &value) &&
           (test->kind == TEST_PRESENT || value_passes(scratch, test, value));
}

/* As test_evaluate, with `holds` inlined. */
static bool operands_pass(struct where_scratch *scratch, const struct test *test)
{
    for (const struct test *operand = test->first; operand; operand = operand->next)
        if ((operand->first ? operands_pass(scratch, operand) : holds(scratch, operand)) ==
            (test->kind != TEST_ALL))
            return test->kind == TEST_ANY;
    return test->kind != TEST_ANY;
}

/* A comparison holds for a record if it does on any line. */
static bool holds_in_record(void *context, const struct test *test)
{
    struct where_scratch *scratch = context;
    bool has_held = false;
    for (struct slice rest = scratch->record;
         !has_held && field_reader_next_in_record(&scratch->reader, &rest);) {
        has_held = holds(scratch, test);
        rest.size *= !field_set_is_of_first_line(scratch->reader.set, test->field);
    }
    return has_held;
}

static inline enum line_verdict verdict_of(struct where_scratch *scratch, bool has_passed)
{
    if (!(scratch->reader.gave_up | scratch->comparer.gave_up))
        return has_passed ? LINE_PASSES : LINE_FAILS;
    scratch->reader.gave_up = scratch->comparer.gave_up = false;
    return LINE_UNDECIDED;
}

static inline enum line_verdict judge_line(struct line_test *test, struct slice *lines)
{
    struct where_scratch *scratch = (struct where_scratch *)test;
    size_t size = field_reader_take(&scratch->reader, *lines);
    *lines = slice_after(*lines, size);
    return verdict_of(scratch, scratch->root->first ? operands_pass(scratch, scratch->root)
                                                    : holds(scratch, scratch->root));
}

static enum line_verdict judge_record(struct line_test *test, struct slice *lines)
{
    struct where_scratch *scratch = (struct where_scratch *)test;
    size_t start = (size_t)(lines->bytes - scratch->units.text.bytes);
    scratch->record =
        (struct slice){lines->bytes, size_min(unit_after(&scratch->units, start) - start, lines->size)};
    *lines = slice_after(*lines, scratch->record.size);
    return verdict_of(scratch, test_evaluate(scratch->root, holds_in_record, scratch));
}

static size_t narrow(void *state, const struct chunk_view *view, struct matches *selected)
{
    struct where_scratch *scratch = state;
    field_reader_set_context(&scratch->reader, chunk_view_context(view));
    scratch->comparer.span = view->state->times.span;
    scratch->comparer.dated = NULL;
    if (!view->units.records || view->units.joins || view->units.has_only_rows)
        return line_test_narrow(state, judge_line, view, selected);
    scratch->units = view->units;
    return line_test_narrow(state, judge_record, view, selected);
}

struct filter *where_filter_new(const struct test_tree *tree)
{
    static const struct filter_kind kind = {new_scratch, free_scratch, narrow, NULL};
    struct where_filter *filter = memory_zeroed(1, sizeof *filter);
    *filter = (struct where_filter){
        {&kind, {tree->fields.time != NO_FIELD ? ASKS_ANY_TIMES : 0, WAIVES_THE_UNSELECTED}, FILTER_TEST},
        tree};
    filter->filter.may_give_up = field_set_may_give_up(&tree->fields);
    for (size_t i = 0; i < tree->patterns.count; i++)
        filter->filter.may_give_up |= matcher_traits(tree->patterns.items[i].matcher)->backtracks;
    return &filter->filter;
}
