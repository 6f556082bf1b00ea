/* The options about fields and templates: parsing their arguments, and making their filters. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* Before any pattern is compiled. False, after a message, if a test or a list of fields is bad. */
bool command_parse_fields(struct command *command, struct sink *sink);

/* After the main patterns: binds the fields to their groups, and compiles what the tests need by the same
 * options. False after a message. */
bool command_compile_fields(struct command *command, const struct match_options *options, struct sink *sink);

/* Adds to the query the filters of the tests from `first` on, and the one that drops a file's header. */
void command_add_tests(struct command *command, size_t first);

/* Last of all: --having and --top, if they are about lines. */
void command_add_limits_on_lines(struct command *command);

/* For patterns that are native, and may match anywhere, whatever the options say of the main ones. */
struct match_options options_for_native_patterns(const struct match_options *given);
struct matcher *compile_native_list(const pattern_vec *patterns, struct match_options options,
                                    struct syntax_error *error);

/* Reads the files of --unlike by the search's rules, and adds that filter. False after a message. */
bool command_add_unlike(struct command *command, const struct match_options *options, struct sink *sink);
