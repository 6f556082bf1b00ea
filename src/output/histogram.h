/* Counts by span of local time. They are kept in a tally whose texts are times on the wall clock. */
#pragma once

#include "base/error.h"
#include "output/tally.h"

/* `span` is in seconds, or 0 if a round one is to be chosen at the end. */
void histogram_add(struct tally *tally, int64_t span, int64_t wall_clock, uint64_t count);

struct histogram_style {
    int64_t span;
    size_t width; /* of the terminal; 0 prints columns for a program to read */
    bool utf8;
};

/* False if that would take too many rows. */
bool histogram_print(const struct tally *tally, struct histogram_style style, struct page *page,
                     struct error *error);
