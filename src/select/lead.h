/* The only pass over a whole chunk. The leading filter finds its lines, a portion at a time. While a portion
 * is in the cache, its lines are counted and it is checked for gaps that the reader did not remove. */
#pragma once

#include "select/filter.h"
#include "select/selection.h"

struct lead {
    const struct filter *filter; /* it has `find` */
    void *scratch;
    bool crosses_lines; /* if so, the filter is a multiline_filter */
    enum match_detail detail;
    bool counts_lines;
    bool checks_only_matches; /* as in struct search_strategy */
    const struct simd *simd;
};

/* Replaces all of `selection`. It stops early if the filter gives up, or the chunk must be read again. */
void lead_search(const struct lead *lead, const struct chunk_view *view, struct selection *selection);
