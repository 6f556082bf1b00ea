/* The text of --replace: $0, $1, ${1}, ${name} and $$ among plain text. */
#pragma once

#include "match/matcher.h"

/* Plain text, or the first of some groups that took part: patterns in a list share numbers and names. */
struct replacement_part {
    struct slice text;
    id_vec slots;
};

struct replacement {
    VEC(struct replacement_part) parts;
};

/* The parts point into `text`. On failure there is still something to free. */
bool replacement_parse(struct replacement *replacement, const char *text, const struct group *groups,
                       size_t group_count, struct error *error);
void replacement_free(struct replacement *replacement);

/* `match` is followed by its groups, as MATCH_GROUPS gives them. */
void replacement_append(byte_vec *out, const struct replacement *replacement, const uint8_t *text,
                        const struct span *match);
