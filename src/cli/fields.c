#include "cli/fields.h"

#include "cli/native_patterns.h"
#include "report/table/sort_key.h"

#define NAME_MISSING "the name of a field is missing"

/* Gives the error, with a caret under its place in `text`, the option's argument. Returns false. */
static bool point_at(struct sink *sink, const char *option, const char *text,
                     const struct syntax_error *error)
{
    byte_vec message = {0};
    bytes_printf(&message, "%s: %s", option, error->error.message);
    syntax_error_point(&message, slice_of(text), size_min(error->offset, strlen(text)));
    sink_message(sink, "%s", bytes_string(&message));
    vec_free(&message);
    return false;
}

typedef bool name_taker(struct command *command, struct slice name, struct error *error);

/* Calls `take` for each name, without the spaces around it. If `separator` is 0, the text is one name. */
static bool parse_names(struct command *command, const char *option, const char *text, char separator,
                        name_taker *take, struct sink *sink)
{
    for (const char *start = text, *end;; start = end + 1) {
        struct syntax_error error = {.offset = (size_t)(start - text)};
        end = strchrnul(start, separator);
        struct slice name =
            slice_trimmed((struct slice){(const uint8_t *)start, (size_t)(end - start)}, " ", " ");
        if (name.size ? !take(command, name, &error.error) : !error_set(&error.error, NAME_MISSING))
            return point_at(sink, option, text, &error);
        if (!*end)
            return true;
    }
}

static bool parse_lists(struct command *command, const char *option, const string_vec *lists,
                        name_taker *take, struct sink *sink)
{
    for (size_t i = 0; i < lists->count; i++)
        if (!parse_names(command, option, lists->items[i], ',', take, sink))
            return false;
    return true;
}

static bool add_row_field(struct command *command, struct slice name, size_t *number, struct error *error)
{
    if (!command->rows) {
        command->reporting.rows = command->rows = memory_zeroed(1, sizeof *command->rows);
        command->search.field_uses.rows = &command->rows->fields;
    }
    return field_set_add(&command->rows->fields, name, number, error);
}

static bool take_column(struct command *command, struct slice name, struct error *error)
{
    size_t number = 0;
    if (!add_row_field(command, name, &number, error))
        return false;
    vec_push(&command->rows->columns, number);
    return true;
}

static bool take_measure(struct command *command, struct slice name, struct error *error)
{
    size_t number = 0;
    if (!add_row_field(command, name, &number, error))
        return false;
    command->rows->measure = number;
    return true;
}

static bool take_sort_column(struct command *command, struct slice name, struct error *error)
{
    struct sort_column column = sort_column_named(name);
    if (column.name.size == 0)
        return error_set(error, NAME_MISSING);
    if (!command_summarises(command) && !add_row_field(command, column.name, &column.field, error))
        return false;
    vec_push(&command->reporting.table.sort_by, column);
    return true;
}

static bool take_hidden(struct command *command, struct slice name, struct error *error)
{
    (void)error;
    vec_push(&command->pretty.hidden, name);
    return true;
}

static bool take_related(struct command *command, struct slice name, struct error *error)
{
    struct row_format *field = command->related.field = memory_zeroed(1, sizeof *field);
    return field_set_add(&field->fields, name, &field->measure, error);
}

static bool parse_tests(struct command *command, const char *option, given_test_vec *tests,
                        test_tree_vec *trees, struct sink *sink)
{
    for (size_t i = 0; i < tests->count; i++) {
        struct given_test *test = &tests->items[i];
        struct syntax_error error = {0};
        test->tree = memory_zeroed(1, sizeof *test->tree);
        if (!test_parse(test->tree, slice_of(test->text), command->casing != CASE_HEEDED, &error))
            return point_at(sink, option, test->text, &error);
        if (error_is_set(&test->tree->warning))
            sink_message(sink, "warning: %s: %s", option, test->tree->warning.message);
        vec_push(trees, test->tree);
        command->search.times.has_yearless_test |= test->tree->has_yearless_time;
    }
    return true;
}

bool command_parse_fields(struct command *command, struct sink *sink)
{
    struct syntax_error error = {0};
    for (size_t i = 0; i < command->format_texts.count; i++) {
        if (!log_formats_add(&command->formats, slice_of(command->format_texts.items[i]), &error))
            return point_at(sink, "--log-format", command->format_texts.items[i], &error);
        command->search.times.log_formats = command->search.formats = &command->formats;
    }
    const char *measuring = command->report.make == report_distinct ? "--distinct" : "--summary";
    return parse_tests(command, "--where", &command->tests, &command->search.field_uses.tests, sink) &&
           parse_tests(command, "--having", &command->row_tests, &command->reporting.table.having, sink) &&
           parse_lists(command, "--fields", &command->column_lists, take_column, sink) &&
           parse_lists(command, "--sort-by", &command->sort_lists, take_sort_column, sink) &&
           parse_lists(command, "--hide", &command->hidden_lists, take_hidden, sink) &&
           (!command->measure || parse_names(command, measuring, command->measure, 0, take_measure, sink)) &&
           (!command->related.name ||
            parse_names(command, "--related", command->related.name, 0, take_related, sink));
}

static bool compile_test(struct given_test *test, const char *option, const struct match_options *given,
                         struct sink *sink)
{
    struct syntax_error error;
    for (size_t i = 0; i < test->tree->patterns.count; i++) {
        struct test_pattern *pattern = &test->tree->patterns.items[i];
        struct match_options options = options_for_native_patterns(given);
        options.parse.dialect = pattern->is_whole_text ? DIALECT_FIXED : DIALECT_NATIVE;
        options.parse.policies.accent_forms = !pattern->is_whole_text;
        options.bounds = pattern->is_whole_text ? BOUNDS_LINES : BOUNDS_ANYWHERE;
        if (!(pattern->matcher = compile_native(pattern->text, options, &error))) {
            error.offset = pattern->offset + (error.offset == SYNTAX_NO_OFFSET ? 0 : error.offset);
            return point_at(sink, option, test->text, &error);
        }
    }
    return true;
}

/* A cover that is too large to compile is left out; the test gives the same answers without it. */
static void compile_cover(struct given_test *test, bool for_records, const struct match_options *given)
{
    struct syntax_error error;
    byte_vec cover = {0};
    struct match_options wide = options_for_native_patterns(given);
    wide.is_smart_case = false;
    if ((test->cover_kind = test_cover(test->tree, for_records, &cover)) != COVER_NONE)
        test->cover = compile_native(bytes_slice(&cover), wide, &error);
    vec_free(&cover);
}

static bool check_formats(const struct command *command, struct sink *sink)
{
    for (size_t i = 0; field_uses_set(&command->search.field_uses, i); i++) {
        const struct json_paths *paths = &field_uses_set(&command->search.field_uses, i)->paths;
        for (size_t field = 0; field < paths->count; field++) {
            const struct format_item *part = log_formats_find_name(&command->formats, paths->names[field]);
            if (part && part->is_glued) {
                sink_message(
                    sink,
                    "--log-format: no text parts $%.*s from the variable beside it; give the two one name",
                    (int)part->name.size, part->name.bytes);
                return false;
            }
        }
    }
    return true;
}

bool command_compile_fields(struct command *command, const struct match_options *options, struct sink *sink)
{
    const struct matcher *main_patterns = command->compiled.items[0].matcher;
    struct field_rules rules = {main_patterns, command->search.reading.rules.hides_colours, options->simd,
                                command->search.formats};
    if (!check_formats(command, sink))
        return false;
    if (command->rows) {
        field_set_bind(&command->rows->fields, rules);
        command->search.report->needs.asks |= row_format_asks(command->rows);
    }
    if (command->related.field)
        field_set_bind(&command->related.field->fields, rules);
    for (size_t i = 0; i < command->row_tests.count; i++) {
        field_set_bind(&command->row_tests.items[i].tree->fields, rules);
        if (!compile_test(&command->row_tests.items[i], "--having", options, sink))
            return false;
    }
    for (size_t i = 0; i < command->tests.count; i++) {
        struct text_rules *text_rules = &command->search.reading.rules;
        for (const char *at = command->tests.items[i].text; *at; at++)
            text_rules->looks_for_strays |= (uint8_t)*at >= 0x80 && text_rules->expects_utf8;
        field_set_bind(&command->tests.items[i].tree->fields, rules);
        if (command->tests.items[i].tree->fields.from_groups && matcher_crossing(main_patterns)->crosses) {
            sink_message(sink, "--where cannot test a group of a pattern that crosses lines");
            return false;
        }
        if (!compile_test(&command->tests.items[i], "--where", options, sink))
            return false;
        compile_cover(&command->tests.items[i], command->search.query.records, options);
    }
    return true;
}

void command_add_tests(struct command *command, size_t first)
{
    struct search_options *search = &command->search;
    for (size_t i = first; i < command->tests.count; i++) {
        const struct given_test *test = &command->tests.items[i];
        if (!test->cover)
            continue;
        vec_push(&search->query.filters,
                 pattern_filter_new(test->cover, PATTERN_HINT, search->reading.rules.hides_colours));
        vec_last(&search->query.filters)->needs_names_in_lines = test->cover_kind == COVER_BY_NAMES;
    }
    for (size_t i = first; i < command->tests.count; i++)
        vec_push(&search->query.filters, where_filter_new(command->tests.items[i].tree));
    /* A header passes no test, so -v may print it as a line. But it never gives a row of fields, so with
     * those the filter is a scope. */
    if (field_uses_any(&search->field_uses) || command->related.field)
        vec_push(&search->query.filters,
                 rows_filter_new(command->rows || command->related.field ? FILTER_SCOPE : FILTER_TEST));
}

void command_add_limits_on_lines(struct command *command)
{
    struct search_options *search = &command->search;
    const struct table_options *table = &command->reporting.table;
    if (command_summarises(command))
        return;
    for (size_t i = 0; i < table->having.count; i++) {
        vec_push(&search->query.filters, where_filter_new(table->having.items[i]));
        vec_last(&search->query.filters)->role = FILTER_SCOPE;
        vec_push(&search->field_uses.tests, table->having.items[i]);
    }
    /* Without sorting, no file need be read past its own first `top` selected lines. */
    if (table->sort_by.count == 0 && table_rows_kept(table) < search->query.max_count)
        search->query.max_count = table->top;
}
