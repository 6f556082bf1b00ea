/* Compressed data, known by its first bytes. */
#pragma once

#include "input/codec/split.h"
#include "input/source.h"

bool is_compressed(struct slice start);

/* The source of what `inner` holds compressed; `inner` itself if the bytes ahead are of no known
 * format. If the format cannot be read here, the source fails and says why. */
struct source *decompress_open(struct source *inner);

/* The same, but its faults are told under this name, and not the format's. */
struct source *decompress_open_as(struct source *inner, const char *name);

/* The rest of a gzip member's text. `inner` stands at the byte in which a block of its deflate data starts,
 * after `used_bits` that belong to the block before. The text so far ends with `window`. */
struct source *decompress_resume_gzip(struct source *inner, unsigned used_bits, struct slice window);

/* How a format can be cut into sections. */
struct packing {
    cutter_of_sections *cut; /* or NULL */
    bool has_blocks;         /* inside a member, and not just between members */
};

/* From now on it asks at the start of each member, and pauses if the answer is no. Its `inner` may be moved
 * then. */
void decompress_ask_before_members(struct source *decompressor,
                                   bool (*may_begin)(void *context, const struct packing *packing),
                                   void *context);
