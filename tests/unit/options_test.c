#include "cli/conflicts.h"
#include "cli/help.h"
#include "cli/option_table.h"
#include "cli/parse.h"
#include "cli/values.h"
#include "support.h"

static void expect_known(const char *list)
{
    for (struct slice word; words_next(&list, &word);)
        cr_expect(option_find(word), "%.*s", (int)word.size, word.bytes);
}

Test(options, each_spelling_has_one_entry_and_every_list_names_options_that_exist)
{
    for (const struct option_entry *entry = option_table; entry < option_table + option_count; entry++) {
        const char *names[] = {entry->name, entry->alias, entry->obsolete_alias};
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            byte_vec spelling = {0};
            bytes_printf(&spelling, "--%s", names[i] ? names[i] : "");
            cr_expect_eq(option_find(bytes_slice(&spelling)), names[i] ? entry : NULL, "%s",
                         bytes_string(&spelling));
            vec_free(&spelling);
        }
        cr_expect_eq(option_find(slice_of((char[]){'-', entry->letter, 0})), entry->letter ? entry : NULL);
        expect_known(entry->conflicts);
        expect_known(entry->needs);
        expect_known(entry->cancels);
        expect_known(entry->allows);
        expect_known(entry->idle_with);
        expect_known(entry->idle_unless);
        expect_known(entry->heeds);
        /* Messages about these call the option by its long name, and getopt is not told of an optional one
         * for a letter. */
        cr_expect(entry->name || !(entry->conflicts || entry->needs));
        cr_expect(!(entry->letter && entry->argument_is_optional));
    }
}

Test(options, the_help_fits_a_terminal)
{
    byte_vec help = {0};
    help_append(&help);
    struct slice rest = bytes_slice(&help);
    size_t lines = 0;
    for (struct slice line; slice_next_line(&rest, &line); lines++)
        cr_expect_leq(line.size, 80, "%.*s", (int)line.size, line.bytes);
    cr_expect_gt(lines, option_count);
    vec_free(&help);
}

/* `argv` ends in NULL. */
static void parse(struct command *command, char **argv)
{
    int argc = 0;
    while (argv[argc])
        argc++;
    struct sink sink;
    sink_init(&sink, "test");
    cr_assert(command_parse(command, argc, argv, &sink).good);
    sink_free(&sink);
}

Test(options, each_kind_of_effect_reaches_the_command)
{
    struct command command;
    parse(&command, (char *[]){"kgrep", "-n12", "a", "--label", "--gnu", "--inv", "-q", "--count", "-A3",
                               "--no-group-sep", NULL});
    cr_expect(command.mode == &native_mode && command.style.line_numbers && command.search.query.inverted);
    cr_expect_str_eq(command.search.files.label, "--gnu");
    cr_expect(command.context == 12 && command.after == 3 && command.before == CONTEXT_UNSAID);
    cr_expect(command.report.make == report_quiet && !command.reporting.group_separator &&
              command.operands.count == 1);
    command_free(&command);
    parse(&command, (char *[]){"/bin/egrep", "-lL", "-1", "-2", NULL});
    cr_expect(command.mode == &gnu_mode && command.dialect == DIALECT_EXTENDED);
    cr_expect(command.report.make == report_names_without && command.context == 2);
    command_free(&command);
}

static void expect_refusal(char **argv, const char *wanted)
{
    struct command command;
    struct error error = {""};
    parse(&command, argv);
    cr_expect_eq(command_check_conflicts(&command, &error), !*wanted);
    cr_expect_str_eq(error.message, wanted);
    command_free(&command);
}

Test(options, conflicts_and_needs_are_refused_by_name)
{
    expect_refusal((char *[]){"kgrep", "--count", "--json", NULL}, "--json cannot be used with -c");
    expect_refusal((char *[]){"kgrep", "-2", "--tally", NULL},
                   "--tally cannot be used with context (-A, -B, -C)");
    expect_refusal((char *[]){"kgrep", "-lL", "--follow", NULL}, "--follow cannot be used with -L");
    expect_refusal((char *[]){"kgrep", "-LLl", "--follow", NULL}, "");
    expect_refusal((char *[]){"kgrep", "--having=n", NULL},
                   "--having needs --tally, --templates, --summary, --distinct, --histogram or --fields");
    expect_refusal((char *[]){"kgrep", "--sorted", "--until=1h", NULL}, "");
}
