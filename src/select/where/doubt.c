/* It is Kleene's logic of three values: in "kind=db and took>100", a line of another kind fails whatever its
 * `took` is. */
#include "select/where/doubt.h"

#include "select/where/compare.h"

enum verdict { VERDICT_FAILS, VERDICT_DOUBTFUL, VERDICT_PASSES };

struct inquiry {
    struct field_reader reader;
    struct comparer comparer;
};

static bool may_doubt(const struct test *test)
{
    for (const struct test *part = test->first; part; part = part->next)
        if (may_doubt(part))
            return true;
    return test->is_number || test->is_duration || test->level || test->is_time;
}

bool test_may_meet_doubt(const struct test_tree *tree)
{
    return may_doubt(tree->root);
}

/* If the verdict is doubtful, `cause` is a comparison that makes it so. */
static enum verdict judge(struct inquiry *inquiry, const struct test *test, const struct test **cause)
{
    if (test->kind == TEST_NOT)
        return VERDICT_PASSES - judge(inquiry, test->first, cause);
    enum verdict decisive = test->kind == TEST_ANY ? VERDICT_PASSES : VERDICT_FAILS;
    enum verdict verdict = VERDICT_PASSES - decisive;
    for (const struct test *part = test->first; part && verdict != decisive; part = part->next) {
        const struct test *own_cause = NULL;
        enum verdict own = judge(inquiry, part, &own_cause);
        *cause = own == VERDICT_DOUBTFUL ? own_cause : *cause;
        verdict = own == decisive || own == VERDICT_DOUBTFUL ? own : verdict;
    }
    if (test->first)
        return verdict;
    struct field_value value;
    if (!field_reader_get(&inquiry->reader, test->field, &value))
        return VERDICT_FAILS;
    struct comparison result = test->kind == TEST_PRESENT ? (struct comparison){true}
                               : test->is_time
                                   ? compare_time(&inquiry->comparer, test, &inquiry->reader, &value)
                                   : compare_value(&inquiry->comparer, test, &value);
    *cause = test;
    return result.is_doubtful ? VERDICT_DOUBTFUL : result.holds ? VERDICT_PASSES : VERDICT_FAILS;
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

bool test_find_doubt(const struct test_tree *tree, const struct chunk_view *view, struct slice lines,
                     struct line_ending ending, byte_vec *words)
{
    struct inquiry inquiry;
    field_reader_init(&inquiry.reader, &tree->fields, ending);
    field_reader_set_context(&inquiry.reader, chunk_view_context(view));
    comparer_init(&inquiry.comparer, tree);
    inquiry.comparer.span = view->state->times.span;
    bool has_doubt = false;
    const struct test *cause = NULL;
    while (!has_doubt && field_reader_next_in_record(&inquiry.reader, &lines))
        has_doubt = (!view->state->columns.header || field_reader_is_on_row(&inquiry.reader)) &&
                    judge(&inquiry, tree->root, &cause) == VERDICT_DOUBTFUL;
    struct field_value value;
    if (has_doubt && field_reader_get(&inquiry.reader, cause->field, &value))
        describe(cause, tree->fields.paths.names[cause->field], value.text, words);
    comparer_free(&inquiry.comparer, &(struct usage){0});
    field_reader_free(&inquiry.reader);
    return has_doubt;
}
