#include "cli/command.h"

void command_init(struct command *command, const struct mode *mode)
{
    *command = (struct command){
        .mode = mode,
        .search = {.files.label = "(standard input)",
                   .reading.line_limit = mode->line_limit,
                   .query.max_count = UINT64_MAX,
                   .policies = mode->search},
        .report = {report_lines, RANK_LINES},
        .reporting = {.style = &command->style, .group_separator = "--"},
        .before = CONTEXT_UNSAID,
        .after = CONTEXT_UNSAID,
        .context = CONTEXT_UNSAID,
        .colour = mode->colour,
        .dialect = mode->dialect,
    };
}

static void free_tests(given_test_vec *tests)
{
    while (tests->count) {
        struct given_test test = vec_pop(tests);
        if (test.tree)
            test_tree_free(test.tree);
        free(test.tree);
        matcher_free(test.cover);
    }
    vec_free(tests);
}

static void free_rows(struct row_format *rows)
{
    if (rows)
        row_format_free(rows);
    free(rows);
}

void command_free(struct command *command)
{
    struct search_options *search = &command->search;
    report_free(search->report);
    free(search->query.main);
    while (search->query.filters.count)
        free(vec_pop(&search->query.filters));
    vec_free(&search->query.filters);
    walk_options_free(&search->walk);
    while (command->compiled.count)
        matcher_free(vec_pop(&command->compiled).matcher);
    vec_free(&command->compiled);
    matcher_free(command->record_starter);
    replacement_free(&command->replacement);
    free_tests(&command->tests);
    free_tests(&command->row_tests);
    vec_free(&command->reporting.table.having);
    vec_free(&command->reporting.table.sort_by);
    vec_free(&command->pretty.hidden);
    vec_free(&command->sort_lists);
    vec_free(&command->hidden_lists);
    vec_free(&command->column_lists);
    vec_free(&command->format_texts);
    log_formats_free(&command->formats);
    vec_free(&command->baselines);
    vec_free(&search->field_uses.tests);
    free_rows(command->rows);
    free_rows(command->related.field);
    intern_free(&command->related.values.all);
    matcher_free(command->related.anything);
    templates_free(&command->known);
    vec_free(&command->patterns);
    vec_free(&command->operands);
    vec_free(&command->in_order);
    vec_free(&command->given);
}

void command_ask_for_report(struct command *command, struct report_choice report)
{
    if (report.rank >= command->report.rank)
        command->report = report;
}
