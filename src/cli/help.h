/* The text of --help, made from the table of options. */
#pragma once

#include "base/bytes.h"

/* Appends all of it but its first line. */
void help_append(byte_vec *out);
