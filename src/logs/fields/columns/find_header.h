/* Telling from its first lines whether a file has columns. */
#pragma once

#include "logs/fields/columns/header.h"

enum header_verdict { HEADER_ABSENT, HEADER_FOUND, HEADER_UNSURE /* later lines could tell */ };

struct found_header {
    struct header_line line; /* it points into the lines */
    size_t rows_from;        /* what comes before this is the header, and any title */
};

/* `lines` must be whole lines. The verdict can be HEADER_UNSURE only if they `may_go_on`. */
enum header_verdict header_find_in(struct slice lines, bool may_go_on, struct found_header *found);
