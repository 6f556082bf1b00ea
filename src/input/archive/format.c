#include "input/archive/format.h"

#include "base/ascii.h"
#include "base/limits.h"

enum { TAR_BLOCK = 512, TAR_CHECKSUM_AT = 148, TAR_CHECKSUM_SIZE = 8 };

/* The oldest kind of tar has no magic number, but every kind has the sum of its header's bytes, in octal. */
static bool is_tar(struct slice start)
{
    if (start.size < TAR_BLOCK)
        return false;
    const uint8_t *field = start.bytes + TAR_CHECKSUM_AT;
    if (field[TAR_CHECKSUM_SIZE - 1] && field[TAR_CHECKSUM_SIZE - 2])
        return false;
    size_t written = 0;
    size_t sum = 0;
    for (size_t i = 0; i < TAR_CHECKSUM_SIZE; i++)
        written = ascii_digit_value(field[i]) < 8 ? 8 * written + field[i] - '0' : written;
    for (size_t i = 0; i < TAR_BLOCK; i++)
        sum += i - TAR_CHECKSUM_AT < TAR_CHECKSUM_SIZE ? ' ' : start.bytes[i];
    return sum == written;
}

static bool is_cpio(struct slice start)
{
    enum { SHORTEST_TEXT_HEADER = 76, BINARY_HEADER = 26, NAME_SIZE_AT = 20 };
    if (start.size >= SHORTEST_TEXT_HEADER && slice_starts_with(start, "07070") &&
        ascii_among(start.bytes[5], "127")) {
        size_t digits = 0;
        while (digits < SHORTEST_TEXT_HEADER && ascii_digit_value(start.bytes[digits]) < 16)
            digits++;
        /* A name that ends in a NUL follows, which tells this from a log line of digits. */
        return digits == SHORTEST_TEXT_HEADER && memchr(start.bytes, 0, size_min(start.size, 4 * KIB));
    }
    if (start.size <= BINARY_HEADER || !slice_starts_with(start, "\xc7\x71"))
        return false;
    size_t name_end = BINARY_HEADER + load_little(start.bytes + NAME_SIZE_AT, 2);
    return name_end <= start.size &&
           memchr(start.bytes + BINARY_HEADER, 0, name_end - BINARY_HEADER) == start.bytes + name_end - 1;
}

const char *archive_format_of(struct slice start)
{
    if (slice_starts_with(start, "PK\3\4") || slice_starts_with(start, "PK\5\6") ||
        slice_starts_with(start, "PK\7\10PK\3\4"))
        return "zip";
    return slice_starts_with(start, "7z\xbc\xaf\x27\x1c") ? "7z"
           : is_tar(start)                                ? "tar"
           : is_cpio(start)                               ? "cpio"
                                                          : NULL;
}
