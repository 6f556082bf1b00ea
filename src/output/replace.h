/* The text of --replace: $0, $1, ${1}, ${name} and $$ among plain text. */
#pragma once

#include "match/matcher.h"

/* One element of the text: plain text, or a reference. A reference has a slot for each pattern of the list
 * that has such a group, and stands for the first of them that took part in the match. */
struct replacement_element {
    struct slice text;
    id_vec slots;
};

struct replacement {
    VEC(struct replacement_element) elements;
};

/* The elements point into `text`. Call replacement_free even if this fails. */
bool replacement_parse(struct replacement *replacement, const char *text, const struct group *groups,
                       size_t group_count, struct error *error);
void replacement_free(struct replacement *replacement);

/* `match` is followed by its groups, as MATCH_GROUPS gives them. */
void replacement_append(byte_vec *out, const struct replacement *replacement, const uint8_t *text,
                        const struct span *match);
