/* kgrep's main: it parses the command line, compiles it, runs the search and gives the exit status. */
#include "cli/help.h"
#include "cli/parse.h"
#include "cli/patterns.h"
#include "cli/setup.h"
#include "run/drivers/explain_files.h"
#include "run/search.h"
#include "walk/types.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define USAGE "Usage: %s [OPTION]... PATTERNS [FILE]...\n"

static struct sink sink;

static void end_for_lack_of_memory(void)
{
    sink_fatal_message(&sink, "memory exhausted");
    _exit(STATUS_TROUBLE);
}

static enum exit_status show_usage(const struct mode *mode, enum exit_status status)
{
    fprintf(stderr, USAGE "Try '%s --help' for more information.\n", mode->program, mode->program);
    return status;
}

static void append_explanation(byte_vec *text, const struct command *command)
{
    static const char *const headings[] = {
        [PATTERN_MAIN] = "", [PATTERN_AND] = "\n--and\n", [PATTERN_NOT] = "\n--not\n"};
    for (size_t i = 0; i < command->compiled.count; i++) {
        bytes_append_string(text, headings[command->compiled.items[i].use]);
        matcher_explain(command->compiled.items[i].matcher, command->search.query.ending, text);
    }
    struct query_requirements required = query_requirements(&command->search.query);
    for (size_t i = 0; i < required.lines.count && command->search.uses_index; i++) {
        bytes_append_string(text, "plan: with an index, it reads only blocks that may have ");
        requirement_print(text, required.lines.items[i].strings);
        vec_push(text, '\n');
    }
    query_requirements_free(&required);
}

/* What is printed in place of a search: the version, the help, the types, or the explanation. */
static enum exit_status show_text(const struct command *command)
{
    const struct mode *mode = command->mode;
    byte_vec text = {0};
    if (command->shows_version) {
        bytes_printf(&text, "%s%s%s\n", mode->before_version, PACKAGE_VERSION, mode->after_version);
    } else if (command->shows_help) {
        bytes_printf(&text, USAGE, mode->program);
        help_append(&text);
    } else if (command->shows_types) {
        file_types_append(&text);
    } else {
        append_explanation(&text, command);
    }
    sink_write(&sink, bytes_slice(&text));
    vec_free(&text);
    return STATUS_SELECTED;
}

static enum exit_status run(struct command *command, int argc, char **argv)
{
    struct parse_result parsed = command_parse(command, argc, argv, &sink);
    if (!parsed.good)
        return parsed.shows_usage ? show_usage(command->mode, parsed.status) : parsed.status;
    if (command->shows_version || command->shows_help || command->shows_types)
        return show_text(command);
    if (!command_take_pattern_operand(command, &sink))
        return show_usage(command->mode, STATUS_TROUBLE);
    enum compile_result compiled =
        command_set_up(command, &sink) ? command_compile(command, &sink) : COMPILE_BAD;
    if (compiled != COMPILE_GOOD)
        return compiled == COMPILE_NEEDLESS ? STATUS_NONE : STATUS_TROUBLE;
    if (command->explains) {
        show_text(command);
        return explain_files(&command->search, &sink) ? STATUS_SELECTED : STATUS_TROUBLE;
    }
    struct search_outcome outcome = search_run(&command->search, &sink);
    return outcome.troubled || command->is_troubled ? STATUS_TROUBLE
           : outcome.selected                       ? STATUS_SELECTED
                                                    : STATUS_NONE;
}

int main(int argc, char **argv)
{
    if (argc == 0)
        return STATUS_TROUBLE;
    sink_init(&sink, "kgrep");
    memory_on_exhaustion(end_for_lack_of_memory);
    struct command command;
    enum exit_status status = run(&command, argc, argv);
    sink_close(&sink);
    if (sink.failure == EPIPE && command.mode->dies_of_closed_pipe)
        raise(SIGPIPE);
    else if (sink.failure)
        sink_message(&sink, "write error: %s", strerror(sink.failure));
    command_free(&command);
    sink_free(&sink);
    return (int)(sink.failure ? STATUS_TROUBLE : status);
}
