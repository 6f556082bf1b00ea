/* The pairs key=value and key="a value" that are words of their own, anywhere in a line. */
#pragma once

#include "logs/fields/field.h"

/* Takes the next pair, and all before it, off the text. */
bool logfmt_next(struct slice *text, struct field *field);

bool logfmt_find(struct slice line, struct slice key, struct field *field);

/* Whether the line's first word is a pair. */
bool logfmt_starts(struct slice line);
