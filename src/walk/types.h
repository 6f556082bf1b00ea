/* The types of file that --type knows, by their names. */
#pragma once

#include "walk/path_rules.h"

/* Adds the globs of a type, or with "all" those of every one. False if there is no such type. */
bool file_type_add(struct path_rules *rules, const char *name, bool negated);

/* A line for each type. */
void file_types_append(byte_vec *out);
