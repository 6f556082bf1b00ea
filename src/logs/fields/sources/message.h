/* The source of the field `message`, for a line that has no key of exactly that name. */
#pragma once

#include "logs/fields/field_reader.h"

/* The message of the line's JSON, under any of the usual keys. */
bool message_under_key(struct field_reader *reader, struct field_value *value);

/* The same among members of an object, or pairs, that have already been read. */
bool message_key_among(const struct field *members, size_t count, struct field *message);
