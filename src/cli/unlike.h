/* --unlike: a first search learns the templates of the files that it names. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* Reads those files by the search's rules, and adds the filter to its query. False after a message. */
bool command_add_unlike(struct command *command, const struct match_options *options, struct sink *sink);
