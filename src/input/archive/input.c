#include "input/archive/input.h"

#include "base/limits.h"
#include "input/archive/zip_records.h"

#include <unistd.h>

#define BLOCK_BYTES (128 * KIB)

/* Enough for nearly any zip member's header. */
#define KEPT_BYTES (2 * KIB)

void archive_input_free(struct archive_input *input)
{
    vec_free(&input->before);
}

static void keep_end_of_block(struct archive_input *input, size_t most)
{
    size_t size = size_min(input->block.size, most);
    if (input->before.count + size > most)
        bytes_drop(&input->before, input->before.count + size - most);
    if (size)
        bytes_append(&input->before, input->block.bytes + input->block.size - size, size);
    input->block.size = 0;
}

static bool take_block(struct archive_input *input, size_t kept)
{
    keep_end_of_block(input, kept);
    if (source_ahead(input->source).size == 0 && source_extend(input->source, BLOCK_BYTES) < 0)
        return false;
    input->block = source_ahead(input->source);
    source_skip(input->source, input->block.size);
    input->given += input->block.size;
    return true;
}

bool archive_input_next(struct archive_input *input)
{
    return take_block(input, KEPT_BYTES);
}

/* Stopping at the end lets libarchive see that an archive is cut short. */
int64_t archive_input_seek(struct archive_input *input, int64_t offset, int whence)
{
    int64_t size = input->file->status.st_size - (int64_t)input->file->origin;
    int64_t base = whence == SEEK_CUR ? (int64_t)input->given : whence == SEEK_END ? size : 0;
    if (offset < -base)
        return -1;
    offset = offset > size - base ? size : base + offset;
    input->given = (uint64_t)offset;
    input->block.size = input->before.count = 0;
    return file_source_seek(input->file, input->file->origin + input->given) ? offset : -1;
}

bool archive_input_put_back(struct archive_input *input, uint64_t offset)
{
    uint64_t unused = input->given - offset;
    if (unused > input->block.size + input->before.count)
        return false;
    size_t of_block = size_within(unused, input->block.size);
    input->source->taken -= of_block;
    if (unused > of_block)
        source_unread(input->source, input->before.items + input->before.count - (size_t)(unused - of_block),
                      (size_t)(unused - of_block));
    input->given = input->block.size = input->before.count = 0;
    input->seeks = false;
    return true;
}

struct slice archive_input_zip_header(const struct archive_input *input, uint64_t offset, byte_vec *room)
{
    uint64_t unused = input->given - offset;
    if (unused > input->block.size)
        return slice_of("");
    size_t used = input->block.size - (size_t)unused;
    struct slice text = {input->block.bytes, used};
    if (used < KEPT_BYTES) {
        room->count = 0;
        bytes_append(room, input->before.items, input->before.count);
        bytes_append(room, input->block.bytes, used);
        text = bytes_slice(room);
    }
    for (size_t size = LOCAL_BYTES; size <= size_min(text.size, KEPT_BYTES); size++) {
        const uint8_t *header = text.bytes + text.size - size;
        size_t named = LOCAL_BYTES + load_little(header + LOCAL_LENGTHS, 2);
        if (memcmp(header, "PK\3\4", 4) == 0 && named + load_little(header + LOCAL_LENGTHS + 2, 2) == size)
            return (struct slice){header, named};
    }
    return slice_of("");
}

bool archive_input_zip_end(struct archive_input *input, struct zip_end *end)
{
    if (input->seeks)
        return zip_end_read(input->file, end);
    do {
        if (!take_block(input, ZIP_END_REACH))
            return false;
    } while (input->block.size);
    return zip_end_find(bytes_slice(&input->before), input->given - input->before.count, end);
}
