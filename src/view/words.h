/* The words of a command line. */
#pragma once

#include "base/bytes.h"

/* It owns the strings. */
typedef VEC(char *) word_vec;

__attribute__((format(printf, 2, 3))) void words_add(word_vec *words, const char *format, ...);
void words_add_all(word_vec *words, const word_vec *more);

/* Appends the words with a space before each, quoted for a POSIX shell. Control characters are escaped. */
void words_append_quoted(byte_vec *out, const word_vec *words);
void words_free(word_vec *words);
