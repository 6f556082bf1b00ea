/* The options about fields: parsing their arguments, and making their filters. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* Call it before any pattern is compiled. False, after a message, if a test or a list of fields is bad. */
bool command_parse_fields(struct command *command, struct sink *sink);

/* Call it after the main patterns are compiled. It binds the fields to their groups, and compiles the tests'
 * patterns and covers. False after a message. */
bool command_compile_fields(struct command *command, const struct match_options *options, struct sink *sink);

/* Adds to the query the filters of the tests from `first` on, and the one that drops a file's header. */
void command_add_tests(struct command *command, size_t first);

/* Applies --having and --top, if they are about lines and not a summary. Call it last. */
void command_add_limits_on_lines(struct command *command);
