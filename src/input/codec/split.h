/* Cutting a compressed file into sections that can be unpacked alone, without unpacking it. Each section is
 * made a whole file of its format: some joined members as they are, or one block of xz or bzip2 with a head
 * and a tail of its own.
 *
 * A cut may be wrong, since gzip's members and bzip2's blocks are found by their magic numbers. The section
 * before a wrong cut then fails to unpack. So nothing here reports a fault: whatever is not as expected ends
 * the cutting. */
#pragma once

#include "base/bytes.h"
#include "base/limits.h"

#define LARGEST_SECTION_BYTES (16 * MIB)

/* Set the first three, and zero the rest. */
struct split {
    bool (*cut)(struct split *split, byte_vec *section); /* one of those below */
    int descriptor;
    uint64_t position; /* of the window */

    uint64_t member_start; /* of the member that the next section is in, or starts with */
    bool is_in_member;     /* it has given some of that member's blocks */
    bool opens_member;     /* the last of those was the first */
    size_t unpacked_size;  /* of the last section, or 0 if that is not known */

    byte_vec window;
    uint8_t head[12]; /* the member's */
    unsigned bit;     /* bzip2: where the next block starts in the window's first byte */
    uint32_t checksum;
    byte_vec records; /* xz: what its index must say */
    uint64_t record_count;
};

/* Each replaces `section` with the next. False if there is none, for good. */
typedef bool cutter_of_sections(struct split *split, byte_vec *section);
cutter_of_sections split_gzip, split_zstd, split_lz4, split_xz, split_bzip2;

/* Enough to cut one section again. */
struct split_place {
    uint64_t position;
    unsigned bit;
    bool is_in_member;
    uint8_t head[12];
};

/* Of the next section. */
struct split_place split_place_of(const struct split *split);

/* Cuts the block of xz or bzip2 that is there. The place must be inside a member. */
bool split_cut_again(int descriptor, const struct split_place *place, byte_vec *section);

void split_free(struct split *split);
