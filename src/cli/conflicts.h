/* The combinations of options that mean nothing, as the table of options lists them. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

/* False, with the error, at the first conflict or unmet need. Conflicts are checked first. --explain meets
 * any need, since it can show what an option would do. */
bool command_check_conflicts(const struct command *command, struct error *error);

/* Warns of each option that has no effect beside the others. */
void command_warn_of_idle_options(const struct command *command, struct sink *sink);
