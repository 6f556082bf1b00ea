/* Counting distinct texts. Each thread keeps its own tally, and they are merged at the end. */
#pragma once

#include "base/intern.h"
#include "output/page.h"

struct tally {
    struct intern texts;
    VEC(uint64_t) counts;
};

void tally_add(struct tally *tally, struct slice text, uint64_t count);

/* Adds all of `other`, and frees it. */
void tally_merge(struct tally *tally, struct tally *other);
void tally_free(struct tally *tally);

/* COUNT, a tab and the text: most frequent first, ties in byte order. */
void tally_print(const struct tally *tally, struct page *page, uint8_t terminator, bool to_terminal);
