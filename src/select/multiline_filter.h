/* The filter for patterns whose matches may cross lines. If they are the main patterns, they always lead, and
 * also decide where a chunk may end. The operations for that, which other filters lack, are here. */
#pragma once

#include "select/filters.h"

struct multiline_filter {
    struct filter filter;
    const struct matcher *matcher;
    bool negated, hides_colours, lists_empty;
    bool looks_behind_chunks; /* a match may depend on the text before a chunk: its `behind` */
};

/* What the filter's `new_scratch` makes. */
struct multiline_scratch;

/* With `hides_colours`, the patterns see no colour codes, unless one of them names ESC. */
struct multiline_filter *multiline_filter_new(const struct matcher *matcher, enum pattern_use use,
                                              bool hides_colours, bool lists_empty);

/* As a filter's `find`, for a whole chunk with what lies around it. */
void multiline_find_in_chunk(struct multiline_scratch *scratch, const struct chunk_view *view,
                             enum match_detail detail, struct matches *found);

/* As `choose_cut` in struct read_request. It is not for records. */
struct cut_place multiline_choose_cut(struct multiline_scratch *scratch, const struct chunk *lines,
                                      bool cuts_joins);

/* Moves a chunk's loose edges on to places that no match crosses. The chunks on either side of an edge see
 * the same text after it, and so agree. False if there is no such place. */
bool multiline_settle_edges(struct multiline_scratch *scratch, struct chunk *chunk);
