#include "run/follow/copies.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "input/decompress.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

void fingerprint_update(struct fingerprint *print, int descriptor, uint64_t size)
{
    uint8_t tail[TAIL_BYTES];
    size_t tail_size = size_within(size, TAIL_BYTES);
    size_t more_head = size_within(size, HEAD_BYTES) - print->head_size;
    if (file_read_at(descriptor, tail, tail_size, size - tail_size) == (ssize_t)tail_size) {
        memcpy(print->tail, tail, tail_size);
        print->tail_size = tail_size;
    } else {
        print->tail_size = 0;
    }
    if (more_head && file_read_at(descriptor, print->head + print->head_size, more_head, print->head_size) ==
                         (ssize_t)more_head)
        print->head_size += more_head;
    print->size = size;
}

bool fingerprint_holds(const struct fingerprint *print, int descriptor)
{
    uint8_t tail[TAIL_BYTES];
    return file_read_at(descriptor, tail, print->tail_size, print->size - print->tail_size) ==
               (ssize_t)print->tail_size &&
           memcmp(tail, print->tail, print->tail_size) == 0;
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* The name without what rotation adds to it: numbers and dates after a mark, and the usual endings. */
static void stem_of(const char *name, char stem[NAME_MAX + 1])
{
    static const char endings[][6] = {".gz", ".xz", ".bz2", ".zst", ".lz4", ".lzma", ".old", ".bak"};
    size_t size = 0;
    while (*name && size < NAME_MAX) {
        size_t skipped = ascii_among((uint8_t)*name, ".-_") && ascii_is_digit((uint8_t)name[1])
                             ? 1 + strspn(name + 1, "0123456789T")
                             : 0;
        for (size_t i = 0; i < COUNT_OF(endings); i++)
            if (strncmp(name, endings[i], strlen(endings[i])) == 0 &&
                !ascii_is_word((uint8_t)name[strlen(endings[i])]))
                skipped = strlen(endings[i]);
        if (!skipped)
            stem[size++] = *name;
        name += size_max(skipped, 1);
    }
    stem[size] = '\0';
}

bool is_named_as_rotation(const char *path, const char *of)
{
    char stems[2][NAME_MAX + 1];
    stem_of(base_name(path), stems[0]);
    if (strcmp(stems[0], base_name(path)) == 0)
        return false;
    stem_of(base_name(of), stems[1]);
    return strcmp(stems[0], stems[1]) == 0;
}

bool log_copy_open(struct log_copy *copy, const char *path)
{
    int descriptor = file_open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    if (!file_source_init(&copy->file, descriptor, false, &copy->error) || copy->file.live) {
        close(descriptor);
        return false;
    }
    source_peek(&copy->file.source, HEAD_BYTES);
    copy->source = decompress_open(&copy->file.source);
    return true;
}

void log_copy_close(struct log_copy *copy)
{
    source_close(copy->source);
    close(copy->file.descriptor);
}

static void skip_to(struct log_copy *copy, uint64_t offset)
{
    if (copy->source == &copy->file.source) {
        file_source_seek(&copy->file, offset);
        return;
    }
    for (size_t size; offset && (size = size_within(offset, source_peek(copy->source, 1).size));
         offset -= size)
        source_skip(copy->source, size);
}

enum likeness log_copy_compare(struct log_copy *copy, const struct fingerprint *print, bool is_thorough)
{
    struct slice head = source_peek(copy->source, HEAD_BYTES);
    if (head.size == 0)
        return LIKENESS_UNKNOWN;
    if (print->head_size == 0 || memcmp(head.bytes, print->head, size_min(head.size, print->head_size)) != 0)
        return LIKENESS_NONE;
    if (!is_thorough && copy->source != &copy->file.source)
        return LIKENESS_START;
    /* With no tail, one byte must still show that it is long enough. */
    size_t size = size_max(print->tail_size, 1);
    skip_to(copy, print->size - size);
    struct slice tail = source_peek(copy->source, size);
    if (tail.size < size)
        return LIKENESS_START;
    source_skip(copy->source, size);
    return memcmp(tail.bytes, print->tail, print->tail_size) == 0 ? LIKENESS_WHOLE : LIKENESS_NONE;
}

static bool open_if_whole(struct log_copy *copy, const char *path, const struct fingerprint *print,
                          bool packed)
{
    if (!log_copy_open(copy, path))
        return false;
    if ((copy->source != &copy->file.source) == packed &&
        log_copy_compare(copy, print, true) == LIKENESS_WHOLE)
        return true;
    log_copy_close(copy);
    return false;
}

/* A plain copy comes first, since a packed one may be half written while that exists. The directory is then
 * listed again, as the one may have just become the other. */
bool log_copy_find(struct log_copy *copy, const char *path, const struct fingerprint *print)
{
    byte_vec other = {0};
    size_t folder_size = (size_t)(base_name(path) - path);
    bool found = false;
    for (int packed = 0; packed < 2 && !found; packed++) {
        other.count = 0;
        bytes_append(&other, path, folder_size);
        DIR *folder = opendir(folder_size ? bytes_string(&other) : ".");
        for (const struct dirent *entry; folder && !found && (entry = readdir(folder));) {
            other.count = folder_size;
            bytes_append_string(&other, entry->d_name);
            found = strcmp(entry->d_name, base_name(path)) != 0 &&
                    is_named_as_rotation(entry->d_name, path) &&
                    open_if_whole(copy, bytes_string(&other), print, packed);
        }
        if (folder)
            closedir(folder);
    }
    vec_free(&other);
    return found;
}
