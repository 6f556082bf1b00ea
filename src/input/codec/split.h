/* Cutting a compressed file into sections that can be unpacked alone, without unpacking it. Each section is
 * made into a whole file of its format. It is either some members as they are, or one block of xz or bzip2
 * with a new head and tail.
 *
 * A cut may be wrong, since gzip's members and bzip2's blocks are found by their magic numbers, which data
 * can imitate. The section before a wrong cut then fails to unpack. So nothing here reports a fault: anything
 * unexpected just ends the cutting. */
#pragma once

#include "base/bytes.h"
#include "base/limits.h"

#define LARGEST_SECTION_BYTES (16 * MIB)

/* Small members are put into one section, until it is this large. */
#define LEAST_SECTION_BYTES (256 * KIB)

/* Set the first three members, and zero the rest. */
struct split {
    bool (*cut)(struct split *split, byte_vec *section); /* one of the split_ functions below */
    int descriptor;
    uint64_t position; /* where `window` starts in the file */

    uint64_t member_start; /* the start of the member that the next section is in, or starts with */
    bool is_in_member;     /* some of that member's blocks have been cut */
    bool opens_member;     /* the last section was the member's first block */
    size_t unpacked_size;  /* of the last section, or 0 if that is not known */

    byte_vec window;
    uint8_t head[12]; /* the member's header */
    unsigned bit;     /* bzip2: where the next block starts in the window's first byte */
    uint32_t checksum;
    byte_vec records; /* xz: the records that the member's index must have */
    uint64_t record_count;
};

/* Each replaces `section` with the next one. Once one returns false, there are no more. */
typedef bool section_splitter(struct split *split, byte_vec *section);
section_splitter split_gzip, split_zstd, split_lz4, split_xz, split_bzip2;

/* Enough to cut one section again. */
struct split_place {
    uint64_t position;
    unsigned bit;
    bool is_in_member;
    uint8_t head[12];
};

/* Where the next section will be cut from. */
struct split_place split_place_of(const struct split *split);

/* Cuts the block of xz or bzip2 at that place again. The place must be inside a member. */
bool split_cut_again(int descriptor, const struct split_place *place, byte_vec *section);

void split_free(struct split *split);

/* The rest is for the splitters. */

/* Reads until the window has `size` bytes. False if the file ends first, or that is more than a section may
 * have. */
bool split_has(struct split *split, uint64_t size);

/* Drops the first `size` bytes of the window. */
void split_advance(struct split *split, size_t size);
