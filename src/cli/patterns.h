/* Gathering the patterns, compiling them, and saying what is wrong with them. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* With no -e or -f, the first operand is the pattern, unless the search can do without. False if there is
 * none. */
bool command_take_pattern_operand(struct command *command, struct sink *sink);

enum compile_result {
    COMPILE_GOOD,
    COMPILE_BAD,      /* a message has been given */
    COMPILE_NEEDLESS, /* as GNU grep can tell, nothing will be selected, and no file is opened */
};

/* After command_set_up. If it is good, the search's options are complete. */
enum compile_result command_compile(struct command *command, struct sink *sink);
