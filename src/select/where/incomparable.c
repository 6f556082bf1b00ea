/* Kleene's three-valued logic: in "kind=db and took>100", a line of another kind fails whatever its `took`
 * is. */
#include "select/where/incomparable.h"

#include "select/where/compare.h"

enum verdict { VERDICT_FAILS, VERDICT_UNKNOWN, VERDICT_PASSES };

struct line_judge {
    struct field_reader reader;
    struct comparer comparer;
};

static bool may_meet_incomparable(const struct test *test)
{
    for (const struct test *operand = test->first; operand; operand = operand->next)
        if (may_meet_incomparable(operand))
            return true;
    return test->is_number || test->is_duration || test->level || test->is_time;
}

bool test_may_meet_incomparable(const struct test_tree *tree)
{
    return may_meet_incomparable(tree->root);
}

/* If the verdict is unknown, `cause` is set to a comparison that makes it so. */
static enum verdict judge(struct line_judge *state, const struct test *test, const struct test **cause)
{
    if (test->kind == TEST_NOT)
        return VERDICT_PASSES - judge(state, test->first, cause);
    enum verdict decisive = test->kind == TEST_ANY ? VERDICT_PASSES : VERDICT_FAILS;
    enum verdict verdict = VERDICT_PASSES - decisive;
    for (const struct test *operand = test->first; operand && verdict != decisive; operand = operand->next) {
        const struct test *own_cause = NULL;
        enum verdict own = judge(state, operand, &own_cause);
        *cause = own == VERDICT_UNKNOWN ? own_cause : *cause;
        verdict = own == decisive || own == VERDICT_UNKNOWN ? own : verdict;
    }
    if (test->first)
        return verdict;
    struct field_value value;
    if (!field_reader_get(&state->reader, test->field, &value))
        return VERDICT_FAILS;
    struct comparison result = test->kind == TEST_PRESENT ? (struct comparison){true}
                               : test->is_time ? compare_time(&state->comparer, test, &state->reader, &value)
                                               : compare_value(&state->comparer, test, &value);
    *cause = test;
    return result.is_incomparable ? VERDICT_UNKNOWN : result.holds ? VERDICT_PASSES : VERDICT_FAILS;
}

static void describe(const struct test *test, struct slice name, struct slice value, byte_vec *words)
{
    enum { LONGEST_EXAMPLE = 40 };
    int length = (int)test->text.size;
    const char *text = (const char *)test->text.bytes;
    bytes_printf(words, "--where: %.*s is '%.*s%s' on some lines, ", (int)name.size, name.bytes,
                 (int)size_min(value.size, LONGEST_EXAMPLE), value.bytes,
                 value.size > LONGEST_EXAMPLE ? "..." : "");
    if (test->level && !test->is_number)
        bytes_append_string(words, "which is no level that is known; ask for it by name, with = or ~");
    else if (test->is_number && amount_of_duration(value, &(struct amount){0}))
        bytes_printf(words, "a duration; give %.*s a unit, as in %.*sms", length, text, length, text);
    else if (test->is_duration && decimal_read(value, &(struct decimal){0}))
        bytes_printf(words, "a number with no unit; give %.*s as a number too, in the log's own unit", length,
                     text);
    else if (test->is_time && !test->is_number && !test->is_duration)
        bytes_append_string(words, "which is no time that is recognised; describe it with --time-format");
    else
        bytes_printf(words,
                     "which cannot be compared with %.*s; match such values with ~, or take the number with "
                     "a named group",
                     length, text);
}

bool test_find_incomparable(const struct test_tree *tree, const struct chunk_view *view, struct slice lines,
                            struct line_ending ending, byte_vec *words)
{
    struct line_judge state;
    field_reader_init(&state.reader, &tree->fields, ending);
    field_reader_set_context(&state.reader, chunk_view_context(view));
    comparer_init(&state.comparer, tree);
    state.comparer.span = view->state->times.span;
    bool is_found = false;
    const struct test *cause = NULL;
    while (!is_found && field_reader_next_in_record(&state.reader, &lines))
        is_found = (!view->state->columns.header || field_reader_is_on_row(&state.reader)) &&
                   judge(&state, tree->root, &cause) == VERDICT_UNKNOWN;
    struct field_value value;
    if (is_found && field_reader_get(&state.reader, cause->field, &value))
        describe(cause, tree->fields.paths.names[cause->field], value.text, words);
    comparer_free(&state.comparer, &(struct usage){0});
    field_reader_free(&state.reader);
    return is_found;
}
