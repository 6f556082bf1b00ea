/* Reading a command line, by the table of options. */
#pragma once

#include "cli/command.h"
#include "output/sink.h"

struct parse_result {
    bool good; /* if false, a message has been given, and the next two are set */
    bool shows_usage;
    enum exit_status status;
};

/* Initialises and fills `command`, which must be freed whatever the result. It chooses the mode, and names
 * the program for the sink's messages and, in argv[0], for getopt's. */
struct parse_result command_parse(struct command *command, int argc, char **argv, struct sink *sink);
