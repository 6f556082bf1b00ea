/* The text of --help, made from the table of options. */
#pragma once

#include "cli/option_table.h"

/* Appends all of the help but its first line. */
void help_append(byte_vec *out);

/* Appends the options that are wanted, or with NULL all, under their headings. */
void help_append_options(byte_vec *out, bool (*is_wanted)(const struct option_entry *entry));
