#include "input/archive/zip_end.h"

#include "base/limits.h"
#include "input/archive/zip_records.h"

static bool read_record(struct slice tail, size_t at, uint64_t offset, struct zip_end *end)
{
    const uint8_t *record = tail.bytes + at;
    size_t after = at + END_BYTES + load_little(record + END_COMMENT, 2);
    uint64_t size = load_little(record + END_SIZE, 4);
    uint64_t stated = load_little(record + END_OFFSET, 4);
    *end = (struct zip_end){load_little(record + END_COUNT, 2),
                            .is_split = load_little(record + END_DISK, 2) > 0};
    /* Zip64 puts a wider record, and a locator for it, before this one. */
    if (at >= LOCATOR_BYTES + WIDE_BYTES && memcmp(record - LOCATOR_BYTES - WIDE_BYTES, "PK\6\6", 4) == 0) {
        record = tail.bytes + (at -= LOCATOR_BYTES + WIDE_BYTES);
        *end = (struct zip_end){load_u64(record + WIDE_COUNT),
                                .is_split = load_little(record + WIDE_DISK, 4) > 0};
        size = load_u64(record + WIDE_SIZE);
        stated = load_u64(record + WIDE_OFFSET);
    }
    end->directory_at = offset + at - size;
    end->shift = (int64_t)(end->directory_at - stated);
    for (size_t rest = after; rest < tail.size; rest++)
        end->is_followed |= tail.bytes[rest] != 0;
    return after <= tail.size && (size <= offset + at || end->is_split);
}

bool zip_end_find(struct slice tail, uint64_t offset, struct zip_end *end)
{
    size_t limit = tail.size - size_min(tail.size, END_BYTES - 1);
    for (const uint8_t *at; (at = memrchr(tail.bytes, 'P', limit));) {
        limit = (size_t)(at - tail.bytes);
        if (memcmp(at, "PK\5\6", 4) == 0 && read_record(tail, limit, offset, end))
            return true;
    }
    return false;
}

bool zip_end_read(const struct file_source *file, struct zip_end *end)
{
    uint64_t size = (uint64_t)file->status.st_size - file->origin;
    size_t wanted = size_within(size, ZIP_END_REACH);
    uint8_t *tail = memory_resize(NULL, wanted + 1, 1);
    bool found =
        file_read_at(file->descriptor, tail, wanted, file->origin + size - wanted) == (ssize_t)wanted &&
        zip_end_find((struct slice){tail, wanted}, size - wanted, end);
    free(tail);
    return found;
}

const char *zip_end_judge(const struct zip_end *end, uint64_t count)
{
    return !end                 ? "zip: it has no end, so it is cut short or is part of a split archive"
           : end->is_split      ? ARCHIVE_IS_SPLIT
           : count < end->count ? "zip: it is damaged, and some of its members could not be found"
           : end->shift > 0     ? "zip: it is damaged, or is several joined, and not all of it was searched"
           : end->is_followed   ? "zip: other data follows the end, and was not searched"
                                : NULL;
}

/* Reads from what the source has ahead if that is everything, and otherwise from the file. */
static bool read_at(const struct source *source, const struct file_source *file, uint8_t *bytes, size_t size,
                    uint64_t offset)
{
    struct slice all = source_ahead(source);
    if (!source->over)
        return file_read_at(file->descriptor, bytes, size, file->origin + offset) == (ssize_t)size;
    return offset <= all.size && size <= all.size - offset && memcpy(bytes, all.bytes + offset, size);
}

/* A script has no NUL, so the first one is in the zip file's first header, just after its version. */
static bool find_after_script(struct slice start, uint64_t *prefix)
{
    enum { LATEST_VERSION = 63 };
    const uint8_t *nul = memchr(start.bytes, 0, start.size);
    size_t at = nul ? (size_t)(nul - start.bytes) - (LOCAL_VERSION + 1) : SIZE_MAX;
    *prefix = at;
    return at < start.size && start.size - at > LOCAL_BYTES && memcmp(start.bytes + at, "PK\3\4", 4) == 0 &&
           start.bytes[at + LOCAL_VERSION] <= LATEST_VERSION &&
           load_little(start.bytes + at + LOCAL_LENGTHS, 2) > 0;
}

enum zip_finding zip_find_after_prefix(struct source *source, const struct file_source *file,
                                       uint64_t *prefix)
{
    struct zip_end end;
    uint8_t entry[ENTRY_BYTES];
    if (!source->over && (source != &file->source || file->live))
        return find_after_script(source_ahead(source), prefix) ? ZIP_AFTER_PREFIX : ZIP_UNKNOWN;
    if (!(source->over ? zip_end_find(source_ahead(source), 0, &end) : zip_end_read(file, &end)) ||
        end.is_followed || end.count == 0)
        return ZIP_ABSENT;
    if (end.is_split)
        return ZIP_SPLIT;
    if (!read_at(source, file, entry, ENTRY_BYTES, end.directory_at) || memcmp(entry, "PK\1\2", 4) != 0)
        return ZIP_ABSENT;
    *prefix = load_little(entry + ENTRY_OFFSET, 4) + (uint64_t)end.shift;
    return read_at(source, file, entry, 4, *prefix) && memcmp(entry, "PK\3\4", 4) == 0 ? ZIP_AFTER_PREFIX
                                                                                       : ZIP_DAMAGED;
}

/* A zip file with a longer comment is too rare to be worth the copying. */
enum { WATCHED_BYTES = 1024 };

struct watcher {
    struct source source;
    uint64_t size;
    uint8_t tail[WATCHED_BYTES];
};

static ssize_t fetch_watched(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct watcher *watcher = (struct watcher *)source;
    ssize_t count = source_read(source->inner, bytes, capacity);
    size_t added = count > 0 ? size_min((size_t)count, WATCHED_BYTES) : 0;
    struct zip_end end;
    memmove(watcher->tail, watcher->tail + added, WATCHED_BYTES - added);
    memcpy(watcher->tail + WATCHED_BYTES - added, bytes + (count > 0 ? (size_t)count : 0) - added, added);
    watcher->size += count > 0 ? (uint64_t)count : 0;
    if (count != SOURCE_END ||
        !zip_end_find((struct slice){watcher->tail, WATCHED_BYTES}, watcher->size, &end) || end.is_followed ||
        end.count == 0)
        return count;
    error_format(source->error, "%s",
                 end.is_split ? ARCHIVE_IS_SPLIT
                              : "zip: it does not start as one, so its members can be searched only if it is "
                                "a file of its own");
    return SOURCE_FAILED;
}

static uint64_t skip_watched_hole(struct source *source)
{
    struct source *inner = source->inner;
    return inner->skip_hole && !source_ahead(inner).size ? inner->skip_hole(inner) : 0;
}

struct source *zip_watch_for_end(struct source *source)
{
    struct source *watcher = source_new_decoder(source, sizeof(struct watcher), fetch_watched);
    watcher->skip_hole = skip_watched_hole;
    return watcher;
}
