/* A block's filter has a bit for each slot, which is set if the block has some piece of text that leads
 * there. It is a Bloom filter with one hash: a clear bit proves that a piece is absent, and a set one proves
 * nothing.
 *
 * Most slots are for the short pieces that simd.h describes. A few more are kept for what tests of fields ask
 * about, where a false answer would spoil every such search: an escape, a word in capitals, a rare letter. */
#pragma once

#include "simd/simd.h"

enum {
    FIRST_ESCAPE_SLOT = GRAM_SLOTS, /* by the byte after a backslash */
    RARE_LETTER_SLOT = FIRST_ESCAPE_SLOT + 256,
    FIRST_CAPITALS_SLOT, /* by a hash of four capitals in a row */
    FILTER_SLOTS = GRAM_SLOTS + 1024,
    FILTER_WORDS = FILTER_SLOTS / 64,
};

struct block_filter {
    uint64_t words[FILTER_WORDS];
};

/* One thread's working space. A zeroed one is ready. */
struct filter_maker {
    uint8_t slots[FILTER_SLOTS];
    byte_vec visible;
};

/* Of a text with TEXT_PADDING, both with and without its colour codes. */
void block_filter_make(struct block_filter *filter, struct filter_maker *maker, const struct simd *simd,
                       struct slice text);

/* Appends slots that are set in every block which has the string, as a requirement means it. */
void block_filter_slots(struct slice string, id_vec *slots);
