#include "run/follow/copies.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "input/codec/decompress.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_separator(char letter)
{
    return ascii_among((uint8_t)letter, ".-_");
}

/* The size of a name without the numbers and dates at its end. */
static size_t unnumbered_size(const char *name)
{
    size_t size = strlen(name);
    for (size_t at = size; at > 1 && (ascii_is_digit((uint8_t)name[at - 1]) || is_separator(name[at - 1]));
         at--)
        size = is_separator(name[at - 1]) ? at - 1 : size;
    return size;
}

bool is_named_as_copy(const char *path, const char *of, bool is_packed)
{
    const char *name = base_name(path);
    const char *old = base_name(of);
    size_t size = is_packed ? unnumbered_size(old) : strlen(old);
    name += name[0] == '.' && old[0] != '.';
    if (strncmp(name, old, size) == 0)
        return is_separator(name[size]);
    /* A number or a date before the extension. */
    const char *dot = memrchr(old, '.', size);
    size_t stem = dot ? (size_t)(dot - old) : 0;
    return stem && strncmp(name, old, stem) == 0 && is_separator(name[stem]) &&
           ascii_is_digit((uint8_t)name[stem + 1]) &&
           memmem(name + stem, strlen(name + stem), dot, size - stem);
}

bool log_copy_open(struct log_copy *copy, const char *path, bool unpacks)
{
    int descriptor = file_open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    if (!file_source_init(&copy->file, descriptor, false, &copy->error) || copy->file.live) {
        close(descriptor);
        return false;
    }
    copy->is_packed = is_compressed(source_peek(&copy->file.source, READ_HEAD_BYTES));
    copy->source = unpacks ? decompress_open(&copy->file.source) : &copy->file.source;
    return true;
}

void log_copy_close(struct log_copy *copy)
{
    source_close(copy->source);
    close(copy->file.descriptor);
}

struct copy_search {
    const char *original;
    const struct read_text *text;
    struct timespec newest; /* when `best` was written */
    byte_vec best;          /* its path, or empty */
    bool is_best_plain;
    size_t entries_left;
};

static bool open_after_text(struct log_copy *copy, const char *path, const struct read_text *text)
{
    if (!log_copy_open(copy, path, true))
        return false;
    if (read_text_compare(text, -1, copy->source, UINT64_MAX) == LIKENESS_WHOLE)
        return true;
    log_copy_close(copy);
    return false;
}

/* A plain copy is preferred to a compressed one, which may be half written while the plain one exists. */
static void consider(struct copy_search *search, const char *path, const struct stat *status)
{
    struct log_copy copy;
    bool is_older = status->st_mtim.tv_sec != search->newest.tv_sec
                        ? status->st_mtim.tv_sec < search->newest.tv_sec
                        : status->st_mtim.tv_nsec < search->newest.tv_nsec;
    if (!open_after_text(&copy, path, search->text))
        return;
    if (search->best.count == 0 || (search->is_best_plain == copy.is_packed ? !copy.is_packed : !is_older)) {
        search->best.count = 0;
        bytes_append_string(&search->best, path);
        search->is_best_plain = !copy.is_packed;
        search->newest = status->st_mtim;
    }
    log_copy_close(&copy);
}

/* `folder` ends in a slash, or is empty. Only what lies `depth` folders below it is looked at. */
static void look_in(struct copy_search *search, byte_vec *folder, int depth, time_t since)
{
    size_t size = folder->count;
    DIR *listing = opendir(size ? bytes_string(folder) : ".");
    for (const struct dirent *entry; listing && search->entries_left && (entry = readdir(listing));
         folder->count = size) {
        struct stat status;
        search->entries_left--;
        bytes_append_string(folder, entry->d_name);
        if (depth > 0 && entry->d_name[0] != '.' && entry->d_type != DT_REG) {
            vec_push(folder, '/');
            look_in(search, folder, depth - 1, since);
        } else if (depth == 0 && is_named_as_copy(entry->d_name, search->original, false) &&
                   stat(bytes_string(folder), &status) == 0 && S_ISREG(status.st_mode) &&
                   status.st_mtime >= since) {
            consider(search, bytes_string(folder), &status);
        }
    }
    if (listing)
        closedir(listing);
}

bool log_copy_find(struct log_copy *copy, const char *path, const struct read_text *text, time_t since)
{
    enum { MOST_ENTRIES = 200000 };
    /* The first place is listed twice, since a plain copy may be replaced by a compressed one while the
     * folder is read. */
    static const struct {
        const char *way;
        int depth;
    } places[] = {{"", 0}, {"", 0}, {"", 1}, {"../", 0}, {"../", 1}, {"", 2}, {"../", 2}};
    char *real = realpath(path, NULL);
    const char *originals[] = {real ? real : path, path};
    struct copy_search search = {.text = text, .entries_left = MOST_ENTRIES};
    byte_vec folder = {0};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(places) * COUNT_OF(originals) && !found; i++) {
        search.original = originals[i % COUNT_OF(originals)];
        search.best.count = folder.count = 0;
        bytes_append(&folder, search.original, (size_t)(base_name(search.original) - search.original));
        bytes_append_string(&folder, places[i / COUNT_OF(originals)].way);
        look_in(&search, &folder, places[i / COUNT_OF(originals)].depth, since);
        found = search.best.count && open_after_text(copy, bytes_string(&search.best), text);
    }
    vec_free(&folder);
    vec_free(&search.best);
    free(real);
    return found;
}
