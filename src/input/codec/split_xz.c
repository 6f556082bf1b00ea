/* Splitting xz between its blocks. */
#include "input/codec/split.h"

enum { XZ_HEAD = 12, XZ_FLAGS_AT = 6 };

static uint32_t crc32_of(const uint8_t *bytes, size_t size)
{
    uint32_t sum = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++)
        sum = sum >> 1 ^ ((sum ^ (uint32_t)bytes[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
    return ~sum;
}

static void append_varint(byte_vec *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        vec_push(out, (uint8_t)(number | 0x80));
    vec_push(out, (uint8_t)number);
}

/* Reads a variable-length number. It is 0 if it runs past `end`, or is too large to be of use. */
static uint64_t take_varint(const uint8_t *bytes, size_t *at, size_t end)
{
    enum { MOST_BITS = 49 };
    uint64_t number = 0;
    for (unsigned shift = 0; *at < end && shift < MOST_BITS; shift += 7) {
        number |= (uint64_t)(bytes[*at] & 0x7f) << shift;
        if (bytes[(*at)++] < 0x80)
            return number;
    }
    return 0;
}

/* Appends the index and the footer of a stream that has these records. */
static void append_xz_tail(byte_vec *out, const struct split *split, uint64_t count, struct slice records)
{
    size_t index = out->count;
    vec_push(out, 0);
    append_varint(out, count);
    bytes_append(out, records.bytes, records.size);
    bytes_append_repeated(out, 0, (index - out->count) % 4);
    bytes_append_u32(out, crc32_of(out->items + index, out->count - index));
    byte_vec footer = {0};
    bytes_append_u32(&footer, (uint32_t)((out->count - index) / 4 - 1));
    bytes_append(&footer, split->head + XZ_FLAGS_AT, 2);
    bytes_append_u32(out, crc32_of(footer.items, footer.count));
    bytes_append(out, footer.items, footer.count);
    bytes_append_string(out, "YZ");
    vec_free(&footer);
}

static bool pass_xz_tail(struct split *split, byte_vec *spare)
{
    spare->count = 0;
    append_xz_tail(spare, split, split->record_count, bytes_slice(&split->records));
    if (!split_has(split, spare->count) || memcmp(split->window.items, spare->items, spare->count) != 0)
        return false;
    split->is_in_member = false;
    split_advance(split, spare->count);
    return true;
}

bool split_xz(struct split *split, byte_vec *section)
{
    enum { BOTH_SIZES = 0xc0 };
    if (split->is_in_member && split_has(split, 1) && split->window.items[0] == 0 &&
        !pass_xz_tail(split, section))
        return false;
    size_t start = split->is_in_member ? 0 : XZ_HEAD;
    if (!split_has(split, start + 2) || (start && memcmp(split->window.items,
                                                         "\xfd"
                                                         "7zXZ",
                                                         6) != 0))
        return false;
    if (start) {
        memcpy(split->head, split->window.items, XZ_HEAD);
        split->record_count = split->records.count = 0;
    }
    size_t header_size = 4 * ((size_t)split->window.items[start] + 1);
    if (header_size == 4 || (split->window.items[start + 1] & BOTH_SIZES) != BOTH_SIZES ||
        !split_has(split, start + header_size))
        return false;
    size_t at = start + 2;
    unsigned check = split->head[XZ_FLAGS_AT + 1] & 0xf;
    uint64_t packed = take_varint(split->window.items, &at, start + header_size);
    uint64_t unpacked = take_varint(split->window.items, &at, start + header_size);
    uint64_t unpadded = header_size + packed + (check ? 4U << (check - 1) / 3 : 0);
    uint64_t end = start + (unpadded + 3) / 4 * 4;
    if (!packed || !split_has(split, end))
        return false;
    size_t record = split->records.count;
    append_varint(&split->records, unpadded);
    append_varint(&split->records, unpacked);
    split->record_count++;
    split->unpacked_size = unpacked < SIZE_MAX ? (size_t)unpacked : 0;
    section->count = 0;
    bytes_append(section, split->head, XZ_HEAD);
    bytes_append(section, split->window.items + start, (size_t)end - start);
    append_xz_tail(section, split, 1,
                   (struct slice){split->records.items + record, split->records.count - record});
    split->opens_member = !split->is_in_member;
    split->is_in_member = true;
    split_advance(split, (size_t)end);
    return true;
}
