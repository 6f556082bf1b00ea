/* The field source for the line inside an "envelope": Docker's "log", the journal's "MESSAGE", or the message
 * in a row that a log service has exported. */
#pragma once

#include "logs/fields/field_reader.h"

/* A reader whose current line is the one inside, or NULL if there is none. It belongs to `reader`. */
struct field_reader *envelope_open(struct field_reader *reader);

/* Patterns for the escapes that can hide the inner line's text. The journal may write it as an array of
 * bytes. */
#define ENVELOPE_ESCAPES "\\\\u|MESSAGE\\\\*\"\\s*:\\s*\\[|"
