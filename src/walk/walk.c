#include "walk/walk.h"

#include "input/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

bool walk_skips_devices(const struct walk_options *options, bool is_operand)
{
    return options->devices == DEVICES_SKIP ||
           (options->devices == DEVICES_READ_OPERANDS && !is_operand && !options->follows_links);
}

bool mode_is_device(mode_t mode)
{
    return S_ISCHR(mode) || S_ISBLK(mode) || S_ISSOCK(mode) || S_ISFIFO(mode);
}

static void leave(struct walk *walk)
{
    struct walk_level level = vec_pop(&walk->levels);
    vec_free(&level.entries);
    vec_free(&level.order);
}

void walk_free(struct walk *walk)
{
    while (walk->levels.count)
        leave(walk);
    vec_free(&walk->levels);
    vec_free(&walk->path);
}

static int compare_backwards(const void *a, const void *b, void *entries)
{
    return strcmp((char *)entries + *(const size_t *)b + 1, (char *)entries + *(const size_t *)a + 1);
}

/* 0, or the errno. What was read before an error is still walked. */
static int list_directory(int descriptor, struct walk_level *level)
{
    DIR *directory = fdopendir(descriptor);
    if (!directory) {
        int cause = errno;
        close(descriptor);
        return cause;
    }
    const struct dirent *entry;
    while (errno = 0, (entry = readdir(directory))) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        vec_push(&level->order, level->entries.count);
        vec_push(&level->entries, entry->d_type);
        bytes_append(&level->entries, entry->d_name, strlen(entry->d_name) + 1);
    }
    int cause = errno;
    closedir(directory);
    if (level->order.count)
        qsort_r(level->order.items, level->order.count, sizeof(size_t), compare_backwards,
                level->entries.items);
    return cause;
}

/* Goes into the directory at `path`. True if there is something to report instead, or as well. */
static bool enter(struct walk *walk, bool follows, struct target *target)
{
    const char *path = walk->path.count ? bytes_string(&walk->path) : ".";
    int descriptor = file_open(path, O_RDONLY | O_DIRECTORY | (follows ? 0 : O_NOFOLLOW));
    struct stat status = {0};
    *target = (struct target){TARGET_UNREADABLE, path, errno};
    if (descriptor < 0)
        return true;
    fstat(descriptor, &status);
    for (size_t i = 0; i < walk->levels.count; i++) {
        if (walk->levels.items[i].device == status.st_dev && walk->levels.items[i].inode == status.st_ino) {
            close(descriptor);
            target->kind = TARGET_LOOP;
            return true;
        }
    }
    struct walk_level level = {
        .path_length = walk->path.count, .device = status.st_dev, .inode = status.st_ino};
    target->cause = list_directory(descriptor, &level);
    vec_push(&walk->levels, level);
    return target->cause != 0;
}

/* The type of what a path names; 0, with errno, if that cannot be told. */
static mode_t type_of(const char *path, bool follows)
{
    struct stat status = {0};
    int descriptor = file_open(path, O_PATH | (follows ? 0 : O_NOFOLLOW));
    if (descriptor >= 0) {
        fstat(descriptor, &status);
        close(descriptor);
    }
    return status.st_mode;
}

static bool visit_entry(struct walk *walk, struct target *target)
{
    const struct walk_options *options = walk->options;
    struct walk_level *level = &vec_last(&walk->levels);
    const uint8_t *entry = level->entries.items + vec_pop(&level->order);
    const char *name = (const char *)entry + 1;
    walk->path.count = level->path_length;
    if (walk->path.count && vec_last(&walk->path) != '/')
        vec_push(&walk->path, '/');
    bytes_append_string(&walk->path, name);
    const char *path = bytes_string(&walk->path);

    bool unknown = *entry == DT_UNKNOWN || (*entry == DT_LNK && options->follows_links);
    mode_t type = unknown ? type_of(path, options->follows_links) : (mode_t)DTTOIF(*entry);
    *target = (struct target){type ? TARGET_FOUND : TARGET_UNREADABLE, path, errno};
    if (S_ISDIR(type))
        return !globs_exclude(&options->directory_globs, name, false) &&
               enter(walk, options->follows_links, target);
    return !S_ISLNK(type) && !(mode_is_device(type) && walk_skips_devices(options, false)) &&
           !globs_exclude(&options->file_globs, name, false);
}

static bool visit_operand(struct walk *walk, const char *operand, struct target *target)
{
    const struct walk_options *options = walk->options;
    *target = (struct target){strcmp(operand, "-") == 0 ? TARGET_STDIN : TARGET_OPERAND, operand, 0};
    if (target->kind == TARGET_STDIN || options->directories != DIRECTORIES_RECURSE ||
        !S_ISDIR(type_of(operand, true)))
        return true;
    if (globs_exclude(&options->directory_globs, operand, true))
        return false;
    walk->path.count = 0;
    bytes_append_string(&walk->path, operand);
    while (walk->path.count > 2 && vec_last(&walk->path) == '/' &&
           walk->path.items[walk->path.count - 2] == '/')
        walk->path.count--;
    return enter(walk, true, target);
}

bool walk_next(struct walk *walk, struct target *target)
{
    const struct walk_options *options = walk->options;
    for (bool found = false; !found;) {
        if (walk->levels.count && vec_last(&walk->levels).order.count == 0)
            leave(walk);
        else if (walk->levels.count)
            found = visit_entry(walk, target);
        else if (walk->next_operand < options->operand_count)
            found = visit_operand(walk, options->operands[walk->next_operand++], target);
        else if (walk->next_operand++ > 0)
            return false;
        else if (options->directories == DIRECTORIES_RECURSE)
            found = enter(walk, true, target);
        else
            found = visit_operand(walk, "-", target);
    }
    return true;
}
