/* Splitting bzip2 between its blocks. */
#include "input/codec/split.h"

#include "base/byteset.h"

enum { BZIP2_HEAD = 4, MAGIC_BITS = 48, CHECKSUM_BITS = 32 };
#define BLOCK_MAGIC UINT64_C(0x314159265359)
#define END_MAGIC UINT64_C(0x177245385090)

/* Reads up to 56 bits, which the window must have. It has room to read a whole word beyond them. */
static uint64_t bits_at(const struct split *split, size_t bit, unsigned count)
{
    return __builtin_bswap64(load_u64(bytes_slice(&split->window).bytes + bit / 8)) << bit % 8 >>
           (64 - count);
}

static bool has_bits(struct split *split, size_t count)
{
    return split_has(split, (count + 7) / 8);
}

/* The first bit from `from` on where either magic number starts, or 0 if there is none. */
static size_t find_bzip2_magic(struct split *split, size_t from)
{
    /* At whichever bit of a byte a magic number starts, it fills the whole of the next byte. So that byte is
     * tested first. */
    struct byteset seconds = {0};
    for (unsigned bit = 0; bit < 8; bit++) {
        byteset_add(&seconds, (uint8_t)(BLOCK_MAGIC >> (MAGIC_BITS - 16 + bit)));
        byteset_add(&seconds, (uint8_t)(END_MAGIC >> (MAGIC_BITS - 16 + bit)));
    }
    for (size_t byte = from / 8; split_has(split, byte + (MAGIC_BITS + CHECKSUM_BITS) / 8); byte++)
        for (size_t bit = 8 * byte;
             byteset_has(&seconds, split->window.items[byte + 1]) && bit < 8 * byte + 8; bit++)
            if (bit >= from && (bits_at(split, bit, MAGIC_BITS) == BLOCK_MAGIC ||
                                bits_at(split, bit, MAGIC_BITS) == END_MAGIC))
                return bit;
    return 0;
}

/* `*free_bits` is how many bits of the last byte are unused. */
static void append_bits(byte_vec *out, unsigned *free_bits, uint64_t bits, unsigned count)
{
    while (count--) {
        if (*free_bits == 0)
            vec_push(out, 0);
        *free_bits = (*free_bits + 7) % 8;
        vec_last(out) |= (uint8_t)((bits >> count & 1) << *free_bits);
    }
}

bool split_bzip2(struct split *split, byte_vec *section)
{
    size_t start = split->bit;
    size_t stream_end = start + MAGIC_BITS + CHECKSUM_BITS;
    if (split->is_in_member && has_bits(split, stream_end) &&
        bits_at(split, start, MAGIC_BITS) == END_MAGIC) {
        if (bits_at(split, start + MAGIC_BITS, CHECKSUM_BITS) != split->checksum)
            return false;
        split->is_in_member = false;
        split_advance(split, (stream_end + 7) / 8);
    }
    if (!split->is_in_member) {
        if (!split_has(split, BZIP2_HEAD) || memcmp(split->window.items, "BZh", 3) != 0)
            return false;
        memcpy(split->head, split->window.items, BZIP2_HEAD);
        split->checksum = 0;
        start = (size_t)8 * BZIP2_HEAD;
    }
    size_t end = find_bzip2_magic(split, start + MAGIC_BITS + CHECKSUM_BITS);
    if (!end || bits_at(split, start, MAGIC_BITS) != BLOCK_MAGIC)
        return false;
    uint32_t checksum = (uint32_t)bits_at(split, start + MAGIC_BITS, CHECKSUM_BITS);
    split->checksum = (split->checksum << 1 | split->checksum >> 31) ^ checksum;
    section->count = 0;
    bytes_append(section, split->head, BZIP2_HEAD);
    for (; start + 8 <= end; start += 8)
        vec_push(section, (uint8_t)bits_at(split, start, 8));
    unsigned free_bits = 0;
    append_bits(section, &free_bits, bits_at(split, start, 8) >> (8 - (end - start)),
                (unsigned)(end - start));
    append_bits(section, &free_bits, END_MAGIC, MAGIC_BITS);
    append_bits(section, &free_bits, checksum, CHECKSUM_BITS);
    split->opens_member = !split->is_in_member;
    split->is_in_member = true;
    split->bit = end % 8;
    split_advance(split, end / 8);
    return true;
}
