/* Expressions as text that the parsers read back. */
#pragma once

#include "regex/print_set.h"
#include "regex/regex.h"

/* Appends the expression to `out`. False if it takes over `limit` bytes; part of it has then been
 * appended. */
bool regex_print(byte_vec *out, const struct regex_pool *pool, regex_id id, struct notation notation,
                 size_t limit);
