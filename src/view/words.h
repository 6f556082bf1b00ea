/* The words of a command line. */
#pragma once

#include "base/bytes.h"

/* It owns them. */
typedef VEC(char *) word_vec;

__attribute__((format(printf, 2, 3))) void words_add(word_vec *words, const char *format, ...);
void words_add_all(word_vec *words, const word_vec *more);

/* With a space before each, and quoted for a POSIX shell. No control character is left as it is. */
void words_append_quoted(byte_vec *out, const word_vec *words);
void words_free(word_vec *words);
