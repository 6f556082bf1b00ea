/* The strings that a DFA accepts, in order of length and then of alphabet. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"

/* Calls `take` with each string, as symbols, until it returns false. False if the next string is too long to
 * find within LIMIT_AUTOMATON_BYTES. */
bool dfa_enumerate(const struct dfa *dfa, const struct symbols *symbols,
                   bool (*take)(void *context, const id_vec *string), void *context, struct error *error);

/* Appends the string in double quotes, with escapes for what cannot be seen. */
void string_print(byte_vec *out, const id_vec *string);
