/* Gathering the patterns, compiling them, and saying what is wrong with them. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* With no -e or -f, takes the first operand as the pattern, unless the search needs none. False if one is
 * needed and missing. */
bool command_take_pattern_operand(struct command *command, struct sink *sink);

enum compile_result {
    COMPILE_GOOD,
    COMPILE_BAD,      /* a message has been given */
    COMPILE_NEEDLESS, /* nothing can be selected, so, as in GNU grep, no file is opened */
};

/* Call it after command_set_up. After COMPILE_GOOD, the search's options are complete. */
enum compile_result command_compile(struct command *command, struct sink *sink);
