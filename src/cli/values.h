/* Reading the arguments of options: numbers, sizes, and words from a list. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"

/* A number too large to hold becomes the largest. */
bool value_as_count(const char *text, intmax_t *count);

/* In these two, the error names the option `--name`. A size is like 4096, 64K or 1GiB. */
bool value_as_positive(const char *name, const char *text, long long most, size_t *value,
                       struct error *error);
bool value_as_size(const char *name, const char *text, size_t *size, struct error *error);

/* The index of `text` in a list that is separated by spaces, or -1. `compare` is strncmp or strncasecmp. */
int words_find(const char *words, const char *text, int (*compare)(const char *, const char *, size_t));
