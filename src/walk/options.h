/* What the command line says about which files are searched, and what that means for a name. */
#pragma once

#include "walk/globs.h"
#include "walk/ignore.h"

#include <sys/types.h>

enum directory_action { DIRECTORIES_READ, DIRECTORIES_RECURSE, DIRECTORIES_SKIP };
enum device_action { DEVICES_READ_OPERANDS, DEVICES_READ, DEVICES_SKIP };

struct walk_options {
    char *const *operands; /* with none: standard input, or under recursion the working directory */
    size_t operand_count;
    enum directory_action directories;
    enum device_action devices;
    bool follows_links;
    bool never_waits; /* opening a FIFO does not wait for a writer */
    bool heeds_ignore_files, opens_archives;
    bool limits_depth, limits_size; /* whether `deepest` and `largest` limit what is found below an operand */
    uint64_t deepest, largest;
    glob_vec file_globs, directory_globs; /* --include, --exclude and --exclude-dir */
    struct path_rules globs, types;
    bool globs_choose, types_choose; /* some rule is not negated, so a file must match one */
};

void walk_options_free(struct walk_options *options);

/* A file or a folder that is not an operand. */
struct found_name {
    struct judged_path path; /* from the working directory, or from the top of an archive */
    const struct ignore_rules *ignore_rules;
    const char *absolute_path; /* for `ignore_rules` */
};

enum verdict walk_judge(const struct walk_options *options, const struct found_name *found);

/* Whether a device, FIFO or socket is passed over. */
bool walk_skips_devices(const struct walk_options *options, bool is_operand);
bool mode_is_device(mode_t mode);
