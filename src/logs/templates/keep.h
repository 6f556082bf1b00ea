/* What is kept in a masked line even though it has a digit, or lies in a word that has one: a level, an
 * access log's status, and the name of an exception. */
#pragma once

#include "base/bytes.h"

/* What is known of the line that is being masked. Set `text`, and zero the rest. */
struct masked_line {
    struct slice text;
    bool has_sought_status;
    const uint8_t *status; /* or NULL */
};

/* Whether a word is the value of a level's key `previous`, as in level=3 or "level": 3. */
bool word_is_under_level_key(struct slice previous, struct slice word);

/* Whether a word of up to three bytes is syslog's priority, as in <11>, or the line's HTTP status. */
bool word_is_a_kept_number(struct masked_line *line, struct slice word);

/* The first part of a word that is a level or an exception's name, as in ERROR+4, 07Z\tERROR\tmain.go or
 * v2.KeyError; or an empty text. */
struct slice word_kept_part(struct slice word);
