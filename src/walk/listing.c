#include "walk/listing.h"

#include "input/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static void end_with_slash(byte_vec *path)
{
    if (path->count && vec_last(path) != '/')
        vec_push(path, '/');
}

/* Globs see a path from the working directory, however the operand was spelt. */
static size_t start_unseen_by_globs(const char *path)
{
    size_t skip = 0;
    char *working = path[0] == '/' ? getcwd(NULL, 0) : NULL;
    if (working && strncmp(path, working, strlen(working)) == 0 && path[strlen(working)] == '/')
        skip = strlen(working) + 1;
    free(working);
    while (path[skip] == '.' && path[skip + 1] == '/')
        skip += 2;
    return skip;
}

struct listing *tree_open(struct tree *tree, const struct walk_options *options, const char *operand)
{
    *tree = (struct tree){options};
    byte_vec *path = &tree->path;
    bytes_append_string(path, operand);
    while (path->count > 2 && vec_last(path) == '/' && path->items[path->count - 2] == '/')
        path->count--;
    tree->operand_length = path->count;
    end_with_slash(path);
    tree->shown_skip = options->globs.rules.count ? start_unseen_by_globs(bytes_string(path)) : 0;
    char *absolute = options->heeds_ignore_files ? realpath(*operand ? operand : ".", NULL) : NULL;
    if (absolute) {
        bytes_append_string(&tree->absolute, absolute);
        end_with_slash(&tree->absolute);
        tree->ignore_rules = ignore_rules_above(bytes_string(&tree->absolute));
    }
    free(absolute);
    struct listing *top = memory_zeroed(1, sizeof *top);
    *top = (struct listing){tree, .path_length = path->count, .ignore_rules = tree->ignore_rules};
    return top;
}

void tree_free(struct tree *tree)
{
    ignore_rules_free(tree->ignore_rules, NULL);
    vec_free(&tree->path);
    vec_free(&tree->absolute);
    *tree = (struct tree){0};
}

/* The directory's path, with `top` in place of the tree's own, and a slash at its end. */
static byte_vec path_of(const struct listing *listing, const byte_vec *top)
{
    byte_vec path = {0};
    bytes_append(&path, top->items, top->count);
    bytes_append_repeated(&path, '/', listing->path_length - listing->tree->path.count);
    for (size_t end = path.count; listing->parent; listing = listing->parent) {
        size_t length = listing->path_length - listing->parent->path_length;
        end -= length;
        memcpy(path.items + end, listing->name, length - 1);
    }
    return path;
}

static bool is_own_ancestor(const struct listing *listing)
{
    for (const struct listing *above = listing->parent; above; above = above->parent)
        if (above->device == listing->device && above->inode == listing->inode)
            return true;
    return false;
}

/* Stores each name after its d_type. Returns the flags of the ignore files among them. */
static unsigned read_names(struct listing *listing, DIR *directory)
{
    unsigned ignore_files = 0;
    const struct dirent *entry;
    while (errno = 0, (entry = readdir(directory))) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        vec_push(&listing->names, entry->d_type);
        bytes_append(&listing->names, entry->d_name, strlen(entry->d_name) + 1);
        ignore_files |= ignore_file_named(entry->d_name);
    }
    listing->cause = errno;
    return ignore_files;
}

static unsigned read_directory(struct listing *listing, byte_vec *path)
{
    const struct listing *parent = listing->parent;
    struct stat status = {0};
    byte_vec own = *path;
    own.count -= parent != NULL; /* a slash at the end would follow a link */
    int descriptor = file_open(own.count ? bytes_string(&own) : ".",
                               O_RDONLY | O_DIRECTORY |
                                   (parent && !listing->tree->options->follows_links ? O_NOFOLLOW : 0));
    DIR *directory = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    listing->cause = directory ? 0 : errno;
    if (parent)
        vec_last(path) = '/';
    if (!directory && descriptor >= 0)
        close(descriptor);
    if (!directory)
        return 0;
    fstat(descriptor, &status);
    listing->device = status.st_dev;
    listing->inode = status.st_ino;
    listing->is_on_disk = parent && parent->device == listing->device
                              ? parent->is_on_disk
                              : file_system_of(descriptor) == FILE_SYSTEM_ON_DISK;
    listing->is_loop = is_own_ancestor(listing);
    unsigned ignore_files = listing->is_loop ? 0 : read_names(listing, directory);
    closedir(directory);
    return ignore_files;
}

/* The path of an entry, written into a buffer that holds its directory's. The buffer's count is unchanged. */
static const char *with_name(byte_vec *path, struct slice name)
{
    bytes_append(path, name.bytes, name.size + 1);
    path->count -= name.size + 1;
    return (const char *)path->items;
}

/* If its size cannot be told, the search will say why. */
static bool is_too_large(const struct walk_options *options, const char *path)
{
    struct stat status;
    return options->limits_size && stat(path, &status) == 0 && (uint64_t)status.st_size > options->largest;
}

static bool is_too_deep(const struct listing *listing)
{
    const struct walk_options *options = listing->tree->options;
    uint64_t depth_of_entries = 0;
    for (; listing && options->limits_depth; listing = listing->parent)
        depth_of_entries++;
    return options->limits_depth && depth_of_entries > options->deepest;
}

static void add_if_wanted(struct listing *listing, uint8_t listed_type, struct slice name, byte_vec *path,
                          byte_vec *absolute)
{
    const struct walk_options *options = listing->tree->options;
    const char *whole = with_name(path, name);
    bool unknown = listed_type == DT_UNKNOWN || (listed_type == DT_LNK && options->follows_links);
    mode_t type = unknown ? file_type(whole, options->follows_links) : (mode_t)DTTOIF(listed_type);
    struct entry entry = {(const char *)name.bytes, .cause = type ? 0 : errno, .is_regular = S_ISREG(type)};
    if (S_ISLNK(type) || (mode_is_device(type) && walk_skips_devices(options, false)))
        return;
    enum verdict verdict =
        walk_judge(options, &(struct found_name){{whole + listing->tree->shown_skip, name, S_ISDIR(type)},
                                                 listing->ignore_rules,
                                                 listing->ignore_rules ? with_name(absolute, name) : NULL});
    entry.is_unchosen = verdict == VERDICT_UNCHOSEN;
    if (verdict == VERDICT_EXCLUDED || (entry.is_unchosen && !(options->opens_archives && entry.is_regular)))
        return;
    if (entry.is_regular && is_too_large(options, whole))
        return;
    if (S_ISDIR(type)) {
        entry.inside = memory_zeroed(1, sizeof *entry.inside);
        *entry.inside =
            (struct listing){listing->tree, listing, entry.name, listing->path_length + name.size + 1,
                             .ignore_rules = listing->ignore_rules};
    }
    vec_push(&listing->entries, entry);
}

static int compare_entries(const void *a, const void *b)
{
    return strcmp(((const struct entry *)a)->name, ((const struct entry *)b)->name);
}

void listing_read(struct listing *listing)
{
    if (is_too_deep(listing))
        return;
    byte_vec path = path_of(listing, &listing->tree->path);
    byte_vec absolute = {0};
    vec_reserve(&path, 1);
    unsigned ignore_files = read_directory(listing, &path);
    if (listing->ignore_rules) {
        absolute = path_of(listing, &listing->tree->absolute);
        listing->ignore_rules = ignore_rules_in(listing->ignore_rules, bytes_string(&absolute), ignore_files);
    }
    for (size_t at = 0; at < listing->names.count;) {
        struct slice name = slice_of((const char *)listing->names.items + at + 1);
        add_if_wanted(listing, listing->names.items[at], name, &path, &absolute);
        at += name.size + 2;
    }
    vec_sort(&listing->entries, compare_entries);
    vec_free(&path);
    vec_free(&absolute);
}

void listing_free(struct listing *listing)
{
    ignore_rules_free(listing->ignore_rules,
                      listing->parent ? listing->parent->ignore_rules : listing->tree->ignore_rules);
    vec_free(&listing->names);
    vec_free(&listing->entries);
    free(listing);
}
