#include "index/filter_group.h"

/* Hacker's Delight, section 7-3. */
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

/* The slices of 64 slots are `count` words in all. */
uint64_t filter_group_write(struct page_file *file, const struct block_filter *filters, size_t count)
{
    uint64_t start = file->size;
    byte_vec out = {0};
    for (size_t word = 0; word < FILTER_WORDS; word++) {
        uint64_t packed[GROUP_BLOCKS + 1];
        memset(packed, 0, (count + 1) * sizeof *packed);
        for (size_t first = 0; first < count; first += 64) {
            uint64_t rows[64];
            for (size_t i = 0; i < 64; i++)
                rows[i] = first + i < count ? filters[first + i].words[word] : 0;
            transpose(rows);
            for (size_t slot = 0, bit = first; slot < 64; slot++, bit += count) {
                packed[bit / 64] |= rows[slot] << bit % 64;
                packed[bit / 64 + 1] |= rows[slot] >> 1 >> (63 - bit % 64);
            }
        }
        out.count = 0;
        for (size_t i = 0; i < count; i++)
            bytes_append_u64(&out, packed[i]);
        page_file_append(file, bytes_slice(&out));
    }
    vec_free(&out);
    return start;
}

bool filter_group_read(const struct page_file *file, uint64_t start, struct block_filter *filters,
                       size_t count)
{
    byte_vec packed = {0};
    bool good = true;
    for (size_t word = 0;
         word < FILTER_WORDS && (good = page_file_read(file, start + 8 * count * word, 8 * count, &packed));
         word++) {
        for (size_t first = 0; first < count; first += 64) {
            uint64_t rows[64];
            for (size_t slot = 0; slot < 64; slot++)
                rows[slot] = bits_at(packed.items, slot * count + first, count - first);
            transpose(rows);
            for (size_t i = 0; i < 64 && first + i < count; i++)
                filters[first + i].words[word] = rows[i];
        }
    }
    vec_free(&packed);
    return good;
}

/* After so many slices, as for a long list, it is quicker to read all of the group. */
enum { MOST_SINGLE_READS = 2048 };

struct asking {
    const struct page_file *file;
    uint64_t start;
    size_t count, words;
    size_t reads;
    byte_vec bytes;
    id_vec slots;
    bool is_damaged;
};

static bool is_empty(const struct asking *asking, const struct block_set *blocks)
{
    uint64_t any = 0;
    for (size_t i = 0; i < asking->words; i++)
        any |= blocks->words[i];
    return !any || asking->is_damaged;
}

static void keep_with_slot(struct asking *asking, uint32_t slot, struct block_set *blocks)
{
    size_t bit = slot * asking->count;
    if (++asking->reads < MOST_SINGLE_READS) {
        asking->is_damaged = !page_file_read(asking->file, asking->start + bit / 8,
                                             (bit % 8 + asking->count + 7) / 8, &asking->bytes);
        bit %= 8;
    } else if (asking->reads == MOST_SINGLE_READS) {
        asking->is_damaged =
            !page_file_read(asking->file, asking->start, filter_group_size(asking->count), &asking->bytes);
    }
    for (size_t i = 0; i < asking->words && !asking->is_damaged; i++)
        blocks->words[i] &= bits_at(asking->bytes.items, bit + 64 * i, asking->count - 64 * i);
}

static void narrow(struct asking *asking, const struct requirement *requirement, struct block_set *blocks);

/* Each part is asked only about the blocks that no earlier one has kept. */
static void narrow_by_any(struct asking *asking, const struct requirement *requirement,
                          struct block_set *blocks)
{
    struct block_set left = *blocks;
    for (size_t part = 0; part < requirement->count && !is_empty(asking, &left); part++) {
        struct block_set kept = left;
        narrow(asking, requirement->operands[part], &kept);
        for (size_t i = 0; i < asking->words; i++)
            left.words[i] &= ~kept.words[i];
    }
    for (size_t i = 0; i < asking->words; i++)
        blocks->words[i] &= ~left.words[i];
}

static void narrow(struct asking *asking, const struct requirement *requirement, struct block_set *blocks)
{
    if (requirement->kind == REQUIRE_ANY) {
        narrow_by_any(asking, requirement, blocks);
        return;
    }
    asking->slots.count = 0;
    if (requirement->kind == REQUIRE_RARE_LETTER)
        vec_push(&asking->slots, RARE_LETTER_SLOT);
    block_filter_slots(requirement->text, &asking->slots);
    for (size_t i = 0; i < asking->slots.count && !is_empty(asking, blocks); i++)
        keep_with_slot(asking, asking->slots.items[i], blocks);
    for (size_t part = 0; part < requirement->count && !is_empty(asking, blocks); part++)
        narrow(asking, requirement->operands[part], blocks);
}

bool filter_group_narrow(const struct page_file *file, uint64_t start, size_t count,
                         const struct requirement *requirement, struct block_set *blocks)
{
    struct asking asking = {file, start, count, (count + 63) / 64};
    narrow(&asking, requirement, blocks);
    vec_free(&asking.bytes);
    vec_free(&asking.slots);
    return !asking.is_damaged;
}
