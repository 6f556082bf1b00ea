#include "index/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#define ENDING ".kgrep-index"
#define DRAFT "draft" ENDING "-"

/* About how many times larger a compressed log's text is. */
enum { USUAL_EXPANSION = 16 };

static void append_wanted_path(byte_vec *path)
{
    static const char *const choices[][2] = {
        {"KGREP_INDEX_DIR", "/"}, {"XDG_CACHE_HOME", "/kgrep/"}, {"HOME", "/.cache/kgrep/"}};
    for (size_t i = 0; i < COUNT_OF(choices) && path->count == 0; i++) {
        const char *value = getenv(choices[i][0]);
        if (value && *value)
            bytes_printf(path, "%s%s", value, choices[i][1]);
    }
}

/* Whoever can write an index can hide lines, so only the user's own are trusted. */
static bool is_private(const struct stat *status)
{
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static const char *path_of(struct index_folder *folder)
{
    char *known = folder->path;
    if (known)
        return known;
    byte_vec path = {0};
    struct stat status;
    append_wanted_path(&path);
    if (stat(bytes_string(&path), &status) != 0 || !is_private(&status))
        path.items[0] = '\0';
    if (!atomic_compare_exchange_strong(&folder->path, &known, (char *)path.items))
        vec_free(&path);
    return folder->path;
}

void index_folder_free(struct index_folder *folder)
{
    free(folder->path);
}

bool index_folder_make(struct index_folder *folder, struct error *error)
{
    byte_vec wanted = {0};
    append_wanted_path(&wanted);
    char *path = (char *)bytes_string(&wanted);
    int cause = 0;
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        cause = mkdir(path, S_IRWXU) == 0 || errno == EEXIST ? 0 : errno;
        *slash = '/';
    }
    if (!*path)
        error_format(error, "there is no folder for the index; set KGREP_INDEX_DIR");
    else if (!*path_of(folder))
        error_format(error, "%s: %s", path,
                     cause ? strerror(cause)
                           : "the index needs a folder of your own, which others cannot write to");
    vec_free(&wanted);
    return *path_of(folder);
}

bool index_suits(const struct file_source *file, bool is_packed, size_t block_bytes)
{
    return file->descriptor >= 0 && !file->live && !file->following && file->origin == 0 &&
           file->status.st_ino &&
           (uint64_t)file->status.st_size > block_bytes / (is_packed ? USUAL_EXPANSION : 1);
}

static const char *name_index(struct index_folder *folder, uint64_t device, uint64_t inode, byte_vec *path)
{
    bytes_printf(path, "%s%jx-%jx" ENDING, path_of(folder), (uintmax_t)device, (uintmax_t)inode);
    return bytes_string(path);
}

static int open_private(const char *path)
{
    struct stat status;
    int descriptor = file_open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    if (descriptor < 0 || (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && is_private(&status)))
        return descriptor;
    close(descriptor);
    return -1;
}

enum index_finding index_folder_find(struct index_folder *folder, const struct file_source *file,
                                     const struct text_rules *rules, struct stored_index *index,
                                     enum freshness *freshness)
{
    byte_vec path = {0};
    int descriptor = *path_of(folder)
                         ? open_private(name_index(folder, file->status.st_dev, file->status.st_ino, &path))
                         : -1;
    vec_free(&path);
    enum index_reading reading =
        descriptor < 0 ? INDEX_OF_ANOTHER_VERSION : stored_index_open(index, descriptor);
    if (reading != INDEX_READ || index->head.rules != index_rules(rules))
        return reading == INDEX_DAMAGED ? INDEX_IS_DAMAGED : INDEX_ABSENT;
    *freshness = identity_check(&index->head.identity, index->path, file->descriptor, &file->status);
    if (*freshness == FILE_CHANGED || (*freshness == FILE_GROWN && !index->head.is_stored))
        return INDEX_ABSENT;
    return stored_index_read_tables(index) ? INDEX_FOUND : INDEX_IS_DAMAGED;
}

int index_folder_begin_draft(struct index_folder *folder, byte_vec *draft)
{
    bytes_printf(draft, "%s" DRAFT "XXXXXX", path_of(folder));
    int descriptor = mkstemp((char *)bytes_string(draft));
    if (descriptor >= 0)
        flock(descriptor, LOCK_EX);
    return descriptor;
}

bool index_folder_publish(struct index_folder *folder, const struct file_identity *identity,
                          const char *draft)
{
    byte_vec path = {0};
    bool good = renameat(AT_FDCWD, draft, AT_FDCWD,
                         name_index(folder, identity->device, identity->inode, &path)) == 0;
    vec_free(&path);
    return good;
}

void index_folder_forget(struct index_folder *folder, const struct stat *status)
{
    byte_vec path = {0};
    unlink(name_index(folder, status->st_dev, status->st_ino, &path));
    vec_free(&path);
}

/* A file that has been renamed is looked for in the folder where it was. */
static bool still_exists(struct stored_index *index)
{
    const struct file_identity *identity = &index->head.identity;
    const char *slash = strrchr(index->path, '/');
    if (identity_is_at(identity, index->path) || !slash)
        return slash;
    byte_vec path = {0};
    bytes_append(&path, index->path, (size_t)(slash + 1 - index->path));
    DIR *listing = opendir(bytes_string(&path));
    bool exists = false;
    for (const struct dirent *entry; listing && !exists && (entry = readdir(listing));) {
        path.count = (size_t)(slash + 1 - index->path);
        bytes_append_string(&path, entry->d_name);
        exists = identity_is_at(identity, bytes_string(&path));
    }
    if (listing)
        closedir(listing);
    vec_free(&path);
    return exists;
}

/* A builder holds a lock on its draft, so a draft that can be locked is abandoned. But a new, empty one may
 * be about to be locked. */
static bool is_useless(const char *path, bool is_draft)
{
    struct stored_index index = {0};
    struct stat status;
    int descriptor = open_private(path);
    if (descriptor < 0)
        return false;
    enum index_reading reading = stored_index_open(&index, descriptor);
    bool is_gone = is_draft ? fstat(descriptor, &status) == 0 &&
                                  (status.st_size > 0 || status.st_mtime < time(NULL) - 1) &&
                                  flock(descriptor, LOCK_EX | LOCK_NB) == 0
                            : reading == INDEX_DAMAGED || (reading == INDEX_READ && !still_exists(&index));
    stored_index_free(&index);
    return is_gone;
}

void index_folder_tidy(struct index_folder *folder)
{
    DIR *listing = opendir(path_of(folder));
    byte_vec path = {0};
    for (const struct dirent *entry; listing && (entry = readdir(listing)); path.count = 0) {
        bytes_printf(&path, "%s%s", path_of(folder), entry->d_name);
        if (index_folder_owns(entry->d_name) &&
            is_useless(bytes_string(&path), slice_starts_with(slice_of(entry->d_name), DRAFT)))
            unlink(bytes_string(&path));
    }
    if (listing)
        closedir(listing);
    vec_free(&path);
}

bool index_folder_owns(const char *path)
{
    const char *slash = strrchr(path, '/');
    return strstr(slash ? slash : path, ENDING);
}
