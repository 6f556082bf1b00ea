/* What --explain says of files: how each is read, where its time is found, and what fields it has. */
#pragma once

#include "output/sink.h"
#include "run/options.h"

/* Writes a line for each file that the operands name, from a look at its start. False if one could not be
 * read. */
bool explain_files(const struct search_options *options, struct sink *sink);
