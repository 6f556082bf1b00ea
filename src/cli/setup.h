/* What the options mean together, with the mode, the environment and the output's kind of file. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* Completes the search's options, except what depends on the patterns, and makes its report. False after a
 * message. */
bool command_set_up(struct command *command, struct sink *sink);
