/* The level that a line of text gives in a word, a letter or a sign. That is the first of:
 *
 *   - one in the level's place, in any case: straight after the time, or opening the line;
 *   - a word in capitals or brackets that stands alone: not in a path, in quotes or in a pair's value. */
#pragma once

#include "logs/fields/field.h"

enum level_search { LEVEL_NOT_FOUND, LEVEL_FOUND, LEVEL_KEY_CAME_FIRST };

/* With `stops_at_keys`, it gives up at a word that could be a level key and has an equals sign after it. */
enum level_search level_in_text(struct slice line, bool stops_at_keys, struct field_value *level);

/* Appends native patterns, each with a bar after it, for the symbols that stand for these levels, such as
 * Redis's #. */
void level_text_append_signs(byte_vec *patterns, unsigned levels);
