#include "view/question.h"

#include "input/file.h"

/* These say how lines look. The screen applies them itself, so they are not passed to a search. */
#define SHOWING_OPTIONS "--hide --pretty -n -H -h --color --follow"

bool question_takes(const struct option_entry *entry)
{
    if (entry->group == GROUP_SUMMARIES || entry->group == GROUP_SHOWING || entry->group == GROUP_PROGRAM)
        return option_is_among(entry, SHOWING_OPTIONS
                               " --label --no-index --no-config -j --mmap --no-mmap -V --help");
    return !option_is_among(entry, "--files --type-list --with-time");
}

static void take_over(struct question *question, enum input input, const char *argument)
{
    question->input_arguments[input] = argument;
    editor_insert(&question->inputs[input], slice_of(argument));
}

void question_init(struct question *question, const struct command *start)
{
    *question = (struct question){start};
    const struct pattern_source *only = NULL;
    for (size_t i = 0; i < start->patterns.count; i++) {
        const struct pattern_source *source = &start->patterns.items[i];
        if (source->use != PATTERN_MAIN)
            continue;
        question->has_fixed_patterns |= only || source->is_file || strchr(source->argument, '\n');
        only = source;
    }
    if (only && !question->has_fixed_patterns)
        take_over(question, INPUT_PATTERN, only->argument);
    if (start->tests.count)
        take_over(question, INPUT_TEST, vec_last(&start->tests).text);
    for (size_t i = 0; i < start->operands.count && start->search.walk.directories == DIRECTORIES_READ; i++)
        question->adds_recursion |= S_ISDIR(file_type(start->operands.items[i], true));
}

void question_free(struct question *question)
{
    for (size_t i = 0; i < INPUT_COUNT; i++)
        editor_free(&question->inputs[i]);
    while (question->narrowings.count)
        words_free(&vec_pop(&question->narrowings).words);
    vec_free(&question->narrowings);
}

static void add_option(word_vec *words, struct option_as_given option)
{
    const struct option_entry *entry = option.entry;
    if (entry->letter)
        words_add(words, "-%c", entry->letter);
    else if (entry->argument_is_optional && option.argument)
        words_add(words, "--%s=%s", entry->name, option.argument);
    else
        words_add(words, "--%s", entry->name);
    if (option.argument && !entry->argument_is_optional)
        words_add(words, "%s", option.argument);
}

static void add_input(word_vec *words, const char *option, const struct editor *input)
{
    words_add(words, "%s", option);
    words_add(words, "%.*s", (int)input->text.count, bytes_slice(&input->text).bytes);
}

/* With nothing typed, every line is shown. So options that would then hide them all are left out. */
void question_list_options(const struct question *question, word_vec *words)
{
    const struct command *start = question->start;
    const struct editor *pattern = &question->inputs[INPUT_PATTERN];
    const struct editor *test = &question->inputs[INPUT_TEST];
    bool has_pattern =
        pattern->text.count || start->patterns.count > !!question->input_arguments[INPUT_PATTERN];
    bool has_test = test->text.count || start->tests.count > 1;
    for (size_t i = 0; i < start->in_order.count; i++) {
        struct option_as_given option = start->in_order.items[i];
        bool is_in_an_input =
            option.argument && (option.argument == question->input_arguments[INPUT_PATTERN] ||
                                option.argument == question->input_arguments[INPUT_TEST]);
        bool is_idle =
            !has_pattern && (option_is_among(option.entry, "-w -x --fuzzy") ||
                             (!has_test && !start->baselines.count && option_is_among(option.entry, "-v")));
        if (!is_in_an_input && !is_idle && !option_is_among(option.entry, SHOWING_OPTIONS))
            add_option(words, option);
    }
    if (question->adds_recursion)
        words_add(words, "-r");
    if (pattern->text.count || (!has_test && !question->has_fixed_patterns))
        add_input(words, question->has_fixed_patterns ? "--and" : "-e", pattern);
    if (test->text.count)
        add_input(words, "--where", test);
    for (size_t i = 0; i < question->narrowings.count; i++)
        words_add_all(words, &question->narrowings.items[i].words);
}

void question_append_command(const struct question *question, const word_vec *options, byte_vec *out)
{
    const struct command *start = question->start;
    word_vec words = {0};
    for (size_t i = 0; i < start->in_order.count; i++)
        if (option_is_among(start->in_order.items[i].entry, SHOWING_OPTIONS))
            add_option(&words, start->in_order.items[i]);
    /* kgrep refuses these unless something needs the times. */
    if ((start->search.times.format || start->search.times.field) && !start->is_pretty)
        words_add(&words, "--pretty");
    words_add_all(&words, options);
    bool needs_dashes = false;
    for (size_t i = 0; i < start->operands.count; i++)
        needs_dashes |= start->operands.items[i][0] == '-' && start->operands.items[i][1];
    if (needs_dashes)
        words_add(&words, "--");
    for (size_t i = 0; i < start->operands.count; i++)
        words_add(&words, "%s", start->operands.items[i]);
    bytes_append_string(out, "kgrep");
    words_append_quoted(out, &words);
    words_free(&words);
}

bool question_has(const struct question *question, const char *spelling)
{
    bool has = false;
    for (size_t i = 0; i < question->start->given.count; i++)
        has |= option_is_among(question->start->given.items[i], spelling);
    for (size_t i = 0; i < question->narrowings.count; i++) {
        const word_vec *words = &question->narrowings.items[i].words;
        for (size_t at = 0; at < words->count; at += 2)
            has |= strcmp(words->items[at], spelling) == 0;
    }
    return has;
}
