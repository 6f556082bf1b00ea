/* --related: the search that the rest of the command describes runs first, to gather values. The command's
 * own search is then for the lines that have one of them. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* Call it once the query is complete; it replaces that. False, after a message, if there can be no second
 * pass. */
bool command_relate(struct command *command, const struct match_options *options, struct sink *sink);
