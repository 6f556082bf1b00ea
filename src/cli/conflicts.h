/* The combinations of options that mean nothing, as the table's `conflicts` and `needs` list them. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* False, with the error, at the first. Conflicts come before needs, and --explain, which can show the use of
 * an option, meets any need. */
bool command_check_conflicts(const struct command *command, struct error *error);

/* For each option that the others leave nothing to do. */
void command_warn_of_idle_options(const struct command *command, struct sink *sink);
