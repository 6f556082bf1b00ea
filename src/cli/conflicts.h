/* The combinations of options that mean nothing, as the table's `conflicts` and `needs` list them. */
#pragma once

#include "cli/command.h"

/* False, with the error, at the first. Conflicts come before needs. */
bool command_check_conflicts(const struct command *command, struct error *error);
