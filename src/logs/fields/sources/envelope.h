/* The source of fields that is the line inside an envelope: Docker's "log", the journal's "MESSAGE", or the
 * message in a row that a log service has exported. */
#pragma once

#include "logs/fields/field_reader.h"

/* A reader that has entered that line, or NULL if there is none. It belongs to `reader`. */
struct field_reader *envelope_open(struct field_reader *reader);

/* A line that the journal could not give as a string, in bytes. */
#define ENVELOPE_DISGUISES "\\\\u|MESSAGE\\\\*\"\\s*:\\s*\\[|"
