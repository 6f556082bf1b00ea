#include "cli/related.h"

#include "cli/fields.h"
#include "cli/native_patterns.h"
#include "run/search.h"

#include <unistd.h>

static bool can_be_read_twice(const char *operand)
{
    struct stat status;
    bool is_stdin = strcmp(operand, "-") == 0;
    if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(operand, &status)) != 0)
        return true;
    return !S_ISFIFO(status.st_mode) && !S_ISSOCK(status.st_mode) && !(is_stdin && isatty(STDIN_FILENO));
}

/* The first operand that cannot be read twice, or NULL. */
static const char *find_pipe(const struct walk_options *walk)
{
    for (size_t i = 0; i < walk->operand_count; i++)
        if (!can_be_read_twice(walk->operands[i]))
            return walk->operands[i];
    return walk->operand_count || walk->directories == DIRECTORIES_RECURSE || can_be_read_twice("-") ? NULL
                                                                                                     : "-";
}

static void gather_values(struct command *command, struct sink *sink)
{
    struct search_options first = command->search;
    off_t input_position = lseek(STDIN_FILENO, 0, SEEK_CUR);
    first.report = report_related_values(command->related.field, &command->related.values);
    first.field_uses.rows = &command->related.field->fields;
    first.query.context = (struct context_options){0};
    first.order.merges &= first.order.has_last;
    first.order.shows_times = first.stats = false;
    command->is_troubled = search_run(&first, sink).troubled;
    report_free(first.report);
    if (input_position >= 0)
        lseek(STDIN_FILENO, input_position, SEEK_SET);
}

static void forget_first_query(struct search_options *search)
{
    struct query *query = &search->query;
    free(query->main);
    while (query->filters.count)
        free(vec_pop(&query->filters));
    query->crossing = NULL;
    query->inverted = false;
    query->max_count = UINT64_MAX;
    search->order.has_last = false;
    search->order.merges &= search->report->prints_lines;
    search->times.since.given = search->times.until.given = search->times.sorted = false;
    search->field_uses.tests.count = 0;
}

/* A list of many plain strings is searched as a set, and an index is asked about each. */
static struct matcher *compile_cover(const struct test_tree *tree, bool for_records,
                                     struct match_options options)
{
    byte_vec text = {0};
    pattern_vec patterns = {0};
    bool has_cover = test_cover_of_values(tree, for_records, &text);
    for (struct slice rest = bytes_slice(&text), line; has_cover && slice_next_line(&rest, &line);)
        vec_push(&patterns, (struct pattern){line});
    options.parse.caseless = options.parse.multiline = false;
    struct matcher *cover =
        has_cover ? compile_native_list(&patterns, options, &(struct syntax_error){0}) : NULL;
    vec_free(&patterns);
    vec_free(&text);
    return cover;
}

bool command_relate(struct command *command, const struct match_options *options, struct sink *sink)
{
    struct search_options *search = &command->search;
    const struct row_format *field = command->related.field;
    if (!field || command->explains)
        return true;
    const char *pipe = find_pipe(&search->walk);
    if (pipe) {
        sink_message(sink,
                     "%s: --related reads its files twice, which a pipe cannot be; save it in a file first",
                     strcmp(pipe, "-") == 0 ? search->files.label : pipe);
        return false;
    }
    sink->says_once = true;
    gather_values(command, sink);
    if (command->related.values.are_too_many)
        return false;

    forget_first_query(search);
    struct match_options native = options_for_native_patterns(options);
    native.detail = search_strategy_for(search->report->needs).detail;
    command->related.anything = compile_native(slice_of(""), native, &(struct syntax_error){0});
    search->query.main =
        pattern_filter_new(command->related.anything, PATTERN_MAIN, search->query.hides_colours);
    command->style.inverted = false;

    struct given_test test = {.tree = memory_zeroed(1, sizeof *test.tree), .cover_kind = COVER_BY_VALUES};
    test_of_values(test.tree, field->fields.paths.names[field->measure], &command->related.values.all);
    field_set_bind(&test.tree->fields, field->fields.rules);
    test.cover = compile_cover(test.tree, search->query.records, options_for_native_patterns(options));
    vec_push(&command->tests, test);
    vec_push(&search->field_uses.tests, test.tree);
    command_add_tests(command, command->tests.count - 1);
    return true;
}
