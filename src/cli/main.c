/* kgrep. */
#include "cli/command.h"
#include "cli/help.h"
#include "config.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { STATUS_SELECTED, STATUS_NONE, STATUS_TROUBLE };

#define USAGE "Usage: %s [OPTION]... PATTERNS [FILE]...\n"

static struct sink sink;

static void end_for_lack_of_memory(void)
{
    sink_last_words(&sink, "memory exhausted");
    _exit(STATUS_TROUBLE);
}

static int show_usage(const struct command *command, int status)
{
    fprintf(stderr, USAGE "Try '%s --help' for more information.\n", command->program, command->program);
    return status;
}

static int show_text(const struct command *command)
{
    byte_vec text = {0};
    const struct search_options *search = &command->search;
    if (command->shows_version)
        bytes_printf(&text, command->gnu ? "grep (kgrep %s, standing in for GNU grep) 3.8\n" : "kgrep %s\n",
                     PACKAGE_VERSION);
    else if (command->shows_help)
        bytes_printf(&text, USAGE "%s", command->program, help_text);
    for (size_t i = 0; i < command->conditions.count; i++) {
        if (i > 0)
            bytes_append_string(&text, command->conditions.items[i].negated ? "\n--not\n" : "\n--and\n");
        matcher_explain(command->conditions.items[i].matcher,
                        (struct line_ending){search->reading.rules.terminator, search->reading.rules.crs},
                        &text);
    }
    sink_write(&sink, bytes_slice(&text));
    vec_free(&text);
    return STATUS_SELECTED;
}

/* With no -e or -f, the first operand is the pattern. */
static bool take_pattern_operand(struct command *command)
{
    for (size_t i = 0; i < command->patterns.count; i++)
        if (command->patterns.items[i].kind == SOURCE_TEXT || command->patterns.items[i].kind == SOURCE_FILE)
            return true;
    if (command->operands.count == 0)
        return false;
    const char *pattern = command->operands.items[0];
    /* A backslash that only kept the pattern from being an option is no stray. */
    pattern += command->dialect != DIALECT_FIXED && strncmp(pattern, "\\-", 2) == 0;
    vec_push(&command->patterns, (struct pattern_source){SOURCE_TEXT, pattern});
    memmove(command->operands.items, command->operands.items + 1, --command->operands.count * sizeof(char *));
    return true;
}

static int run(struct command *command, int argc, char **argv)
{
    enum command_result parsed = command_parse(command, argc, argv, &sink);
    if (parsed != COMMAND_GOOD)
        return parsed == COMMAND_BAD
                   ? STATUS_TROUBLE
                   : show_usage(command, parsed == COMMAND_MISUSED ? STATUS_TROUBLE : STATUS_NONE);
    if (command->shows_version || command->shows_help)
        return show_text(command);
    if (!take_pattern_operand(command))
        return show_usage(command, STATUS_TROUBLE);
    bool hopeless;
    if (!command_settle(command, &sink) || !command_compile(command, &sink, &hopeless))
        return STATUS_TROUBLE;
    if (hopeless)
        return STATUS_NONE;
    if (command->explains)
        return show_text(command);
    struct search_outcome outcome = search_run(&command->search, &sink);
    if (outcome.troubled)
        return STATUS_TROUBLE;
    return outcome.selected ? STATUS_SELECTED : STATUS_NONE;
}

int main(int argc, char **argv)
{
    if (argc == 0)
        return STATUS_TROUBLE;
    sink_init(&sink, "kgrep");
    memory_on_exhaustion(end_for_lack_of_memory);
    struct command command;
    int status = run(&command, argc, argv);
    sink_close(&sink);
    if (sink.failure == EPIPE && !command.gnu)
        raise(SIGPIPE);
    else if (sink.failure)
        sink_message(&sink, "write error: %s", strerror(sink.failure));
    command_free(&command);
    sink_free(&sink);
    return sink.failure ? STATUS_TROUBLE : status;
}
