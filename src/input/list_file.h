/* Reading a file that lists things, such as patterns. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"

/* Appends the whole file; "-" is standard input. With `decodes`, it is unpacked and decoded as a log would
 * be, and its lines are made to end in LF. If it is not UTF-8, it is converted from `encoding`, unless that
 * is NULL. */
bool list_file_read(const char *path, bool decodes, const char *encoding, byte_vec *list,
                    struct error *error);
