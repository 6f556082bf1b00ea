#include "index/sectors.h"

#include "base/hash.h"
#include "base/limits.h"
#include "input/file.h"

#include <errno.h>
#include <unistd.h>

#define WRITE_BYTES (256 * KIB)

static uint64_t checksum(const struct sector_file *file, uint64_t number, const uint8_t *data)
{
    return hash_bytes_from(hash_mix(number ? file->stamp : 0, number + 1), data, SECTOR_DATA_BYTES);
}

bool sector_file_read(const struct sector_file *file, uint64_t offset, uint64_t size, byte_vec *out)
{
    out->count = 0;
    if (offset > file->size || size > file->size - offset || size > SIZE_MAX / 4)
        return false;
    uint64_t first = offset / SECTOR_DATA_BYTES;
    size_t skipped = (size_t)(offset % SECTOR_DATA_BYTES);
    size_t count = (skipped + (size_t)size + SECTOR_DATA_BYTES - 1) / SECTOR_DATA_BYTES;
    vec_reserve(out, count * SECTOR_BYTES + 16);
    if (file_read_at(file->descriptor, out->items, count * SECTOR_BYTES, first * SECTOR_BYTES) !=
        (ssize_t)(count * SECTOR_BYTES))
        return false;
    for (size_t i = 0; i < count; i++, skipped = 0) {
        const uint8_t *data = out->items + i * SECTOR_BYTES;
        if (load_u64(data + SECTOR_DATA_BYTES) != checksum(file, first + i, data))
            return false;
        memmove(out->items + out->count, data + skipped, SECTOR_DATA_BYTES - skipped);
        out->count += SECTOR_DATA_BYTES - skipped;
    }
    out->count = (size_t)size;
    return true;
}

struct sector_file sector_file_begin(int descriptor)
{
    return (struct sector_file){descriptor, system_random_word() ^ (uint64_t)descriptor, SECTOR_DATA_BYTES};
}

static void write_sectors(struct sector_file *file, uint64_t first)
{
    if (!file->failure)
        file->failure = file_write_at(file->descriptor, bytes_slice(&file->unwritten), first * SECTOR_BYTES);
    file->unwritten.count = 0;
}

static void write_whole_sectors(struct sector_file *file)
{
    write_sectors(file, file->size / SECTOR_DATA_BYTES - file->unwritten.count / SECTOR_BYTES);
}

static void end_sector(struct sector_file *file, uint64_t number)
{
    byte_vec *out = &file->unwritten;
    bytes_append_u64(out, checksum(file, number, out->items + out->count - SECTOR_DATA_BYTES));
}

uint64_t sector_file_append(struct sector_file *file, struct slice bytes)
{
    uint64_t start = file->size;
    for (size_t done = 0, size; done < bytes.size; done += size) {
        size = size_min(bytes.size - done, SECTOR_DATA_BYTES - (size_t)(file->size % SECTOR_DATA_BYTES));
        bytes_append(&file->unwritten, bytes.bytes + done, size);
        file->size += size;
        if (file->size % SECTOR_DATA_BYTES)
            break;
        end_sector(file, file->size / SECTOR_DATA_BYTES - 1);
        if (file->unwritten.count >= WRITE_BYTES)
            write_whole_sectors(file);
    }
    return start;
}

bool sector_file_finish(struct sector_file *file, struct slice first_sector)
{
    static const uint8_t zeroes[SECTOR_DATA_BYTES];
    sector_file_append(file,
                       (struct slice){zeroes, (SECTOR_DATA_BYTES - (size_t)(file->size % SECTOR_DATA_BYTES)) %
                                                  SECTOR_DATA_BYTES});
    write_whole_sectors(file);
    bytes_append(&file->unwritten, first_sector.bytes, first_sector.size);
    bytes_append(&file->unwritten, zeroes, SECTOR_DATA_BYTES - first_sector.size);
    end_sector(file, 0);
    write_sectors(file, 0);
    vec_free(&file->unwritten);
    errno = file->failure;
    return !file->failure;
}
