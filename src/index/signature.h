/* A block's signature is a Bloom filter with one hash. It has a bit for each slot, which is set if some
 * n-gram of the block hashes there. A clear bit proves that an n-gram is absent, and a set one proves
 * nothing.
 *
 * Most slots are for the n-grams of simd/grams.h. A few are reserved for what the covers of --where look for:
 * an escape, a word in capitals, a rare letter. A false positive on one of those would spoil every such
 * search. */
#pragma once

#include "simd/simd.h"

enum {
    FIRST_ESCAPE_SLOT = GRAM_SLOTS, /* by the byte after a backslash */
    RARE_LETTER_SLOT = FIRST_ESCAPE_SLOT + 256,
    FIRST_CAPITALS_SLOT, /* by a hash of four capitals in a row */
    SIGNATURE_SLOTS = GRAM_SLOTS + 1024,
    SIGNATURE_WORDS = SIGNATURE_SLOTS / 64,
};

struct signature {
    uint64_t words[SIGNATURE_WORDS];
};

/* One thread's working space. A zeroed one is ready. */
struct signature_maker {
    uint8_t slots[SIGNATURE_SLOTS];
    byte_vec visible;
};

/* Makes the signature of a text with TEXT_PADDING. It covers the text both with and without its colour
 * codes. */
void signature_make(struct signature *signature, struct signature_maker *maker, const struct simd *simd,
                    struct slice text);

/* Appends slots that are set in every block which has the string, as syntax/requirement.h defines that. */
void signature_slots(struct slice string, id_vec *slots);
