#include "input/archive/zip_directory.h"

#include "base/limits.h"
#include "input/archive/zip_records.h"
#include "input/codec/codec.h"
#include "input/codec/decompress.h"

#include <errno.h>

#define LARGEST_DIRECTORY (8 * MIB)

static int compare_offsets(const void *a, const void *b)
{
    return compare_ids(&((const struct zip_member *)a)->offset, &((const struct zip_member *)b)->offset);
}

static void add_members(struct zip_directory *directory, const uint8_t *entries, size_t size)
{
    for (size_t at = 0; at + ENTRY_BYTES <= size && memcmp(entries + at, "PK\1\2", 4) == 0;) {
        const uint8_t *entry = entries + at;
        struct zip_member member = {
            load_little(entry + ENTRY_OFFSET, 4), load_little(entry + ENTRY_PACKED_SIZE, 4),
            load_little(entry + ENTRY_SIZE, 4), load_little(entry + ENTRY_CHECKSUM, 4)};
        /* All ones means that the real size is in a Zip64 field. */
        member.is_deflated = load_little(entry + ENTRY_METHOD, 2) == METHOD_DEFLATE &&
                             !(entry[ENTRY_FLAGS] & FLAG_ENCRYPTED) && member.size != UINT32_MAX &&
                             member.packed_size != UINT32_MAX;
        vec_push(&directory->members, member);
        at += ENTRY_BYTES + load_little(entry + ENTRY_LENGTHS, 2) +
              load_little(entry + ENTRY_LENGTHS + 2, 2) + load_little(entry + ENTRY_LENGTHS + 4, 2);
    }
    vec_sort(&directory->members, compare_offsets);
}

static bool read_whole(const struct file_source *file, uint8_t *bytes, size_t size, uint64_t offset)
{
    return file_read_at(file->descriptor, bytes, size, file->origin + offset) == (ssize_t)size;
}

bool zip_directory_read(struct zip_directory *directory, const struct file_source *file, size_t most)
{
    uint8_t end[END_BYTES];
    directory->file = file;
    if (!read_whole(file, end, END_BYTES, (uint64_t)file->status.st_size - file->origin - END_BYTES) ||
        memcmp(end, "PK\5\6", 4) != 0)
        return true;
    if (load_little(end + END_COUNT, 2) > most)
        return false;
    size_t size = size_min(load_little(end + END_SIZE, 4), LARGEST_DIRECTORY);
    uint8_t *entries = memory_resize(NULL, size, 1);
    if ((codec_isal.library || codec_zlib.library) &&
        read_whole(file, entries, size, load_little(end + END_OFFSET, 4)))
        add_members(directory, entries, size);
    free(entries);
    return true;
}

/* A source that makes a gzip file of a member's data, by adding a header and a trailer. */
struct wrapped_member {
    struct source source;
    const struct file_source *file;
    uint64_t offset, end;
    byte_vec trailer;
};

static ssize_t fetch_wrapped(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct wrapped_member *member = (struct wrapped_member *)source;
    if (member->offset == member->end) {
        size_t size = size_min(member->trailer.count, capacity);
        memcpy(bytes, member->trailer.items, size);
        bytes_drop(&member->trailer, size);
        return (ssize_t)size;
    }
    size_t size = size_within(member->end - member->offset, capacity);
    ssize_t count =
        file_read_at(member->file->descriptor, bytes, size, member->file->origin + member->offset);
    if (count < 0)
        error_format(source->error, "%s", strerror(errno));
    member->offset += count > 0 ? (uint64_t)count : 0;
    return count < 0 ? SOURCE_FAILED : count;
}

static void close_wrapped(struct source *source)
{
    vec_free(&((struct wrapped_member *)source)->trailer);
}

struct source *zip_directory_open(const struct zip_directory *directory, uint64_t offset, struct error *error)
{
    const struct zip_member *member = directory->members.items;
    for (size_t count = directory->members.count; count > 1; count -= count / 2)
        member += member[count / 2].offset < offset ? count / 2 : 0;
    uint8_t local[LOCAL_BYTES];
    if (!member || !member->is_deflated || !read_whole(directory->file, local, LOCAL_BYTES, member->offset) ||
        (uint64_t)member->offset + LOCAL_BYTES + load_little(local + LOCAL_LENGTHS, 2) +
                load_little(local + LOCAL_LENGTHS + 2, 2) !=
            offset)
        return NULL;
    struct wrapped_member *wrapped = memory_zeroed(1, sizeof *wrapped);
    *wrapped = (struct wrapped_member){{fetch_wrapped, close_wrapped, .error = error, .is_allocated = true},
                                       directory->file,
                                       offset,
                                       offset + member->packed_size};
    bytes_append(&wrapped->source.ahead, "\x1f\x8b\x08\0\0\0\0\0\0\xff", 10);
    bytes_append_u32(&wrapped->trailer, member->checksum);
    bytes_append_u32(&wrapped->trailer, member->size);
    return decompress_open_as(&wrapped->source, "zip");
}
