#include "index/signature_group.h"

/* Transposes a matrix of 64 by 64 bits. Hacker's Delight, section 7-3. */
static void transpose(uint64_t rows[64])
{
    uint64_t mask = UINT32_MAX;
    for (unsigned width = 32; width; width /= 2, mask ^= mask << width) {
        for (unsigned first = 0; first < 64; first += 2 * width) {
            for (unsigned row = first; row < first + width; row++) {
                uint64_t swapped = (rows[row] >> width ^ rows[row + width]) & mask;
                rows[row] ^= swapped << width;
                rows[row + width] ^= swapped;
            }
        }
    }
}

static uint64_t low_bits(uint64_t word, size_t count)
{
    return count < 64 ? word & ((UINT64_C(1) << count) - 1) : word;
}

static uint64_t bits_at(const uint8_t *bytes, size_t bit, size_t count)
{
    const uint8_t *at = bytes + bit / 8;
    return low_bits(load_u64(at) >> bit % 8 | (uint64_t)at[8] << 1 << (63 - bit % 8), count);
}

/* One word of the signatures is done at a time: its 64 slices have `count` bits each, and so fill `count`
 * words. */
uint64_t signature_group_write(struct sector_file *file, const struct signature *signatures, size_t count)
{
    uint64_t start = file->size;
    byte_vec out = {0};
    for (size_t word = 0; word < SIGNATURE_WORDS; word++) {
        uint64_t packed[GROUP_BLOCKS + 1];
        memset(packed, 0, (count + 1) * sizeof *packed);
        for (size_t first = 0; first < count; first += 64) {
            uint64_t rows[64];
            for (size_t i = 0; i < 64; i++)
                rows[i] = first + i < count ? signatures[first + i].words[word] : 0;
            transpose(rows);
            for (size_t slot = 0, bit = first; slot < 64; slot++, bit += count) {
                packed[bit / 64] |= rows[slot] << bit % 64;
                packed[bit / 64 + 1] |= rows[slot] >> 1 >> (63 - bit % 64);
            }
        }
        out.count = 0;
        for (size_t i = 0; i < count; i++)
            bytes_append_u64(&out, packed[i]);
        sector_file_append(file, bytes_slice(&out));
    }
    vec_free(&out);
    return start;
}

bool signature_group_read(const struct sector_file *file, uint64_t start, struct signature *signatures,
                          size_t count)
{
    byte_vec packed = {0};
    bool good = true;
    for (size_t word = 0; word < SIGNATURE_WORDS &&
                          (good = sector_file_read(file, start + 8 * count * word, 8 * count, &packed));
         word++) {
        for (size_t first = 0; first < count; first += 64) {
            uint64_t rows[64];
            for (size_t slot = 0; slot < 64; slot++)
                rows[slot] = bits_at(packed.items, slot * count + first, count - first);
            transpose(rows);
            for (size_t i = 0; i < 64 && first + i < count; i++)
                signatures[first + i].words[word] = rows[i];
        }
    }
    vec_free(&packed);
    return good;
}

/* After this many slices, as for a long list of patterns, it is quicker to read the whole group. */
enum { MOST_SINGLE_READS = 2048 };

struct lookup {
    const struct sector_file *file;
    uint64_t start;
    size_t count, words;
    size_t reads;
    byte_vec bytes;
    id_vec slots;
    bool is_damaged;
};

static bool is_empty(const struct lookup *lookup, const struct block_set *blocks)
{
    uint64_t any = 0;
    for (size_t i = 0; i < lookup->words; i++)
        any |= blocks->words[i];
    return !any || lookup->is_damaged;
}

static void keep_with_slot(struct lookup *lookup, uint32_t slot, struct block_set *blocks)
{
    size_t bit = slot * lookup->count;
    if (++lookup->reads < MOST_SINGLE_READS) {
        lookup->is_damaged = !sector_file_read(lookup->file, lookup->start + bit / 8,
                                               (bit % 8 + lookup->count + 7) / 8, &lookup->bytes);
        bit %= 8;
    } else if (lookup->reads == MOST_SINGLE_READS) {
        lookup->is_damaged = !sector_file_read(lookup->file, lookup->start,
                                               signature_group_size(lookup->count), &lookup->bytes);
    }
    for (size_t i = 0; i < lookup->words && !lookup->is_damaged; i++)
        blocks->words[i] &= bits_at(lookup->bytes.items, bit + 64 * i, lookup->count - 64 * i);
}

static void narrow(struct lookup *lookup, const struct requirement *requirement, struct block_set *blocks);

/* Each operand is asked only about the blocks that no earlier one has kept. */
static void narrow_by_any(struct lookup *lookup, const struct requirement *requirement,
                          struct block_set *blocks)
{
    struct block_set left = *blocks;
    for (size_t operand = 0; operand < requirement->count && !is_empty(lookup, &left); operand++) {
        struct block_set kept = left;
        narrow(lookup, requirement->operands[operand], &kept);
        for (size_t i = 0; i < lookup->words; i++)
            left.words[i] &= ~kept.words[i];
    }
    for (size_t i = 0; i < lookup->words; i++)
        blocks->words[i] &= ~left.words[i];
}

static void narrow(struct lookup *lookup, const struct requirement *requirement, struct block_set *blocks)
{
    if (requirement->kind == REQUIRE_ANY) {
        narrow_by_any(lookup, requirement, blocks);
        return;
    }
    lookup->slots.count = 0;
    if (requirement->kind == REQUIRE_RARE_LETTER)
        vec_push(&lookup->slots, RARE_LETTER_SLOT);
    signature_slots(requirement->text, &lookup->slots);
    for (size_t i = 0; i < lookup->slots.count && !is_empty(lookup, blocks); i++)
        keep_with_slot(lookup, lookup->slots.items[i], blocks);
    for (size_t operand = 0; operand < requirement->count && !is_empty(lookup, blocks); operand++)
        narrow(lookup, requirement->operands[operand], blocks);
}

bool signature_group_narrow(const struct sector_file *file, uint64_t start, size_t count,
                            const struct requirement *requirement, struct block_set *blocks)
{
    struct lookup lookup = {file, start, count, (count + 63) / 64};
    narrow(&lookup, requirement, blocks);
    vec_free(&lookup.bytes);
    vec_free(&lookup.slots);
    return !lookup.is_damaged;
}
