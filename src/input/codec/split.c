#include "input/codec/split.h"

#include "base/byteset.h"
#include "input/file.h"

/* Small members are put into one section, until it is this large. */
#define LEAST_SECTION_BYTES (256 * KIB)

void split_free(struct split *split)
{
    vec_free(&split->window);
    vec_free(&split->records);
}

/* Reads until the window has `size` bytes. False if the file ends first, or that is more than a section may
 * have. */
static bool split_has(struct split *split, uint64_t size)
{
    byte_vec *window = &split->window;
    if (window->count < size && size <= LARGEST_SECTION_BYTES) {
        size_t more = size_max((size_t)size - window->count, LEAST_SECTION_BYTES / 2);
        vec_reserve(window, more + sizeof(uint64_t));
        ssize_t count = file_read_at(split->descriptor, window->items + window->count, more,
                                     split->position + window->count);
        window->count += count > 0 ? (size_t)count : 0;
    }
    return window->count >= size;
}

static void split_advance(struct split *split, size_t size)
{
    bytes_drop(&split->window, size);
    split->position += size;
    split->member_start = split->is_in_member ? split->member_start : split->position;
}

static uint32_t number_at(const struct split *split, size_t at, size_t size)
{
    return load_little(split->window.items + at, size);
}

/* These three return the end of the member that starts at `at` in the window, or 0. gzip's is guessed, as the
 * next thing that looks like a header. */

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

/* A block of xz can be cut out if its header has both of its sizes, as it does when several threads wrote the
 * file. */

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

/* A block of bzip2 may start at any bit, with a magic number and its checksum. The stream ends with another
 * magic number, and a checksum of the blocks' checksums. */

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

struct split_place split_place_of(const struct split *split)
{
    struct split_place place = {split->position, split->bit, split->is_in_member};
    memcpy(place.head, split->head, sizeof place.head);
    return place;
}

bool split_cut_again(int descriptor, const struct split_place *place, byte_vec *section)
{
    struct split split = {place->head[0] == 'B' ? split_bzip2 : split_xz, descriptor, place->position,
                          .is_in_member = true, .bit = place->bit};
    memcpy(split.head, place->head, sizeof split.head);
    bool is_cut = split.cut(&split, section);
    split_free(&split);
    return is_cut;
}
