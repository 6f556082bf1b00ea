#include "index/pages.h"

#include "base/hash.h"
#include "base/limits.h"
#include "input/file.h"

#include <errno.h>
#include <unistd.h>

#define WRITE_BYTES (256 * KIB)

static uint64_t checksum(const struct page_file *file, uint64_t number, const uint8_t *data)
{
    return hash_bytes_from(hash_mix(number ? file->stamp : 0, number + 1), data, PAGE_DATA_BYTES);
}

bool page_file_read(const struct page_file *file, uint64_t offset, uint64_t size, byte_vec *out)
{
    out->count = 0;
    if (offset > file->size || size > file->size - offset || size > SIZE_MAX / 4)
        return false;
    uint64_t first = offset / PAGE_DATA_BYTES;
    size_t skipped = (size_t)(offset % PAGE_DATA_BYTES);
    size_t count = (skipped + (size_t)size + PAGE_DATA_BYTES - 1) / PAGE_DATA_BYTES;
    vec_reserve(out, count * PAGE_FILE_BYTES + 16);
    if (file_read_at(file->descriptor, out->items, count * PAGE_FILE_BYTES, first * PAGE_FILE_BYTES) !=
        (ssize_t)(count * PAGE_FILE_BYTES))
        return false;
    for (size_t i = 0; i < count; i++, skipped = 0) {
        const uint8_t *data = out->items + i * PAGE_FILE_BYTES;
        if (load_u64(data + PAGE_DATA_BYTES) != checksum(file, first + i, data))
            return false;
        memmove(out->items + out->count, data + skipped, PAGE_DATA_BYTES - skipped);
        out->count += PAGE_DATA_BYTES - skipped;
    }
    out->count = (size_t)size;
    return true;
}

struct page_file page_file_begin(int descriptor)
{
    return (struct page_file){descriptor, system_random_word() ^ (uint64_t)descriptor, PAGE_DATA_BYTES};
}

static void write_pages(struct page_file *file, uint64_t first)
{
    for (size_t done = 0; done < file->unwritten.count && !file->failure;) {
        ssize_t count = pwrite(file->descriptor, file->unwritten.items + done, file->unwritten.count - done,
                               (off_t)(first * PAGE_FILE_BYTES + done));
        file->failure = count > 0 || errno == EINTR ? 0 : count ? errno : ENOSPC;
        done += count > 0 ? (size_t)count : 0;
    }
    file->unwritten.count = 0;
}

static void write_whole_pages(struct page_file *file)
{
    write_pages(file, file->size / PAGE_DATA_BYTES - file->unwritten.count / PAGE_FILE_BYTES);
}

static void end_page(struct page_file *file, uint64_t number)
{
    byte_vec *out = &file->unwritten;
    bytes_append_u64(out, checksum(file, number, out->items + out->count - PAGE_DATA_BYTES));
}

uint64_t page_file_append(struct page_file *file, struct slice bytes)
{
    uint64_t start = file->size;
    for (size_t done = 0, size; done < bytes.size; done += size) {
        size = size_min(bytes.size - done, PAGE_DATA_BYTES - (size_t)(file->size % PAGE_DATA_BYTES));
        bytes_append(&file->unwritten, bytes.bytes + done, size);
        file->size += size;
        if (file->size % PAGE_DATA_BYTES)
            break;
        end_page(file, file->size / PAGE_DATA_BYTES - 1);
        if (file->unwritten.count >= WRITE_BYTES)
            write_whole_pages(file);
    }
    return start;
}

bool page_file_finish(struct page_file *file, struct slice first_page)
{
    static const uint8_t zeroes[PAGE_DATA_BYTES];
    page_file_append(file, (struct slice){zeroes, (PAGE_DATA_BYTES - (size_t)(file->size % PAGE_DATA_BYTES)) %
                                                      PAGE_DATA_BYTES});
    write_whole_pages(file);
    bytes_append(&file->unwritten, first_page.bytes, first_page.size);
    bytes_append(&file->unwritten, zeroes, PAGE_DATA_BYTES - first_page.size);
    end_page(file, 0);
    write_pages(file, 0);
    vec_free(&file->unwritten);
    errno = file->failure;
    return !file->failure;
}
