/* Compressed data, known by its first bytes. */
#pragma once

#include "input/codec/split.h"
#include "input/source.h"

bool is_compressed(struct slice start);

/* A source of the decompressed `inner`, or `inner` itself if the bytes ahead are in no known format. If this
 * build cannot read the format, the source fails and says so. */
struct source *decompress_open(struct source *inner);

/* The same, but errors are reported under `name`, and not the format's own. */
struct source *decompress_open_as(struct source *inner, const char *name);

/* The rest of a gzip member's text. `inner` must stand at the byte in which a deflate block starts, after
 * `used_bits` that belong to the block before. `window` is the end of the text so far. */
struct source *decompress_resume_gzip(struct source *inner, unsigned used_bits, struct slice window);

/* How a format can be cut into sections. */
struct packing {
    section_splitter *cut; /* or NULL */
    bool has_blocks;       /* it can be cut inside a member, and not just between members */
};

/* Makes the decompressor call `may_begin` before each member, and pause if that returns false. Its `inner`
 * may then be moved. */
void decompress_ask_before_members(struct source *decompressor,
                                   bool (*may_begin)(void *context, const struct packing *packing),
                                   void *context);
