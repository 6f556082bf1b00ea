/* Splitting gzip, zstd and lz4 between their members. */
#include "input/codec/split.h"

static uint32_t number_at(const struct split *split, size_t at, size_t size)
{
    return load_little(split->window.items + at, size);
}

static size_t gzip_member_end(struct split *split, size_t at)
{
    enum { HEADER = 10, RESERVED_FLAGS = 0xe0, LAST_SYSTEM = 19, SYSTEM_UNKNOWN = 255 };
    if (!split_has(split, at + HEADER) || memcmp(split->window.items + at, "\x1f\x8b\x08", 3) != 0)
        return 0;
    for (at += HEADER; split_has(split, at + HEADER);) {
        const uint8_t *window = split->window.items;
        const uint8_t *found = memchr(window + at, 0x1f, split->window.count - HEADER + 1 - at);
        at = found ? (size_t)(found - window) + 1 : split->window.count - HEADER + 1;
        if (found && found[1] == 0x8b && found[2] == 8 && !(found[3] & RESERVED_FLAGS) && !(found[8] & ~6) &&
            (found[9] <= LAST_SYSTEM || found[9] == SYSTEM_UNKNOWN))
            return at - 1;
    }
    return split->window.count < LARGEST_SECTION_BYTES - HEADER ? split->window.count : 0;
}

static size_t zstd_frame_end(struct split *split, size_t at)
{
    enum { ONE_SEGMENT = 0x20, HAS_CHECKSUM = 4, BLOCK_HEADER = 3, RUN_BLOCK = 1 };
    if (!split_has(split, at + 8))
        return 0;
    if (number_at(split, at, 4) >> 4 == 0x184d2a5)
        return split_has(split, (uint64_t)at + 8 + number_at(split, at + 4, 4))
                   ? at + 8 + number_at(split, at + 4, 4)
                   : 0;
    if (number_at(split, at, 4) != 0xfd2fb528)
        return 0;
    unsigned flags = split->window.items[at + 4];
    size_t size_field = flags >> 6 ? 1U << (flags >> 6) : flags & ONE_SEGMENT ? 1U : 0;
    at += (flags & ONE_SEGMENT ? 5U : 6U) + (1U << (flags & 3) >> 1) + size_field;
    for (uint32_t block = 0; !(block & 1);
         at += BLOCK_HEADER + ((block >> 1 & 3) == RUN_BLOCK ? 1 : block >> 3)) {
        if (!split_has(split, at + BLOCK_HEADER))
            return 0;
        block = number_at(split, at, BLOCK_HEADER);
    }
    return at + (flags & HAS_CHECKSUM ? 4 : 0);
}

static size_t lz4_frame_end(struct split *split, size_t at)
{
    enum { HAS_DICTIONARY = 1, HAS_CHECKSUM = 4, HAS_SIZE = 8, BLOCKS_HAVE_CHECKSUMS = 16 };
    if (!split_has(split, at + 8) || number_at(split, at, 4) != 0x184d2204)
        return 0;
    unsigned flags = split->window.items[at + 4];
    at += 7 + (flags & HAS_SIZE ? 8U : 0) + (flags & HAS_DICTIONARY ? 4U : 0);
    for (uint32_t block; split_has(split, (uint64_t)at + 4);
         at += 4 + (block & INT32_MAX) + (flags & BLOCKS_HAVE_CHECKSUMS ? 4U : 0))
        if (!(block = number_at(split, at, 4)))
            return at + 4 + (flags & HAS_CHECKSUM ? 4U : 0);
    return 0;
}

static bool cut_members(struct split *split, byte_vec *section,
                        size_t (*member_end)(struct split *split, size_t at))
{
    size_t size = 0;
    for (size_t end; size < LEAST_SECTION_BYTES && (end = member_end(split, size)) && split_has(split, end);)
        size = end;
    section->count = 0;
    bytes_append(section, split->window.items, size);
    split_advance(split, size);
    return size > 0;
}

bool split_gzip(struct split *split, byte_vec *section)
{
    return cut_members(split, section, gzip_member_end);
}

bool split_zstd(struct split *split, byte_vec *section)
{
    return cut_members(split, section, zstd_frame_end);
}

bool split_lz4(struct split *split, byte_vec *section)
{
    return cut_members(split, section, lz4_frame_end);
}
