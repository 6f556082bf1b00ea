/* The operands, with directories replaced by the files under them in name order. No directory is kept
 * open and nothing recurses, so a tree may be of any depth. */
#pragma once

#include "base/bytes.h"
#include "walk/globs.h"

#include <sys/types.h>

enum directory_action { DIRECTORIES_READ, DIRECTORIES_RECURSE, DIRECTORIES_SKIP };
enum device_action { DEVICES_READ_OPERANDS, DEVICES_READ, DEVICES_SKIP };

struct walk_options {
    char *const *operands; /* with none: standard input, or under recursion the working directory */
    size_t operand_count;
    enum directory_action directories;
    enum device_action devices;
    bool follows_links;
    bool never_waits; /* for a FIFO to have a writer */
    glob_vec file_globs, directory_globs;
};

struct target {
    enum { TARGET_STDIN, TARGET_OPERAND, TARGET_FOUND, TARGET_UNREADABLE, TARGET_LOOP } kind;
    const char *path; /* until the next call */
    int cause;        /* TARGET_UNREADABLE: the errno */
};

struct walk_level {
    byte_vec entries; /* each is a d_type and then a name */
    size_vec order;   /* offsets of the entries, the last name first */
    size_t path_length;
    dev_t device;
    ino_t inode;
};

/* Zero it, then set `options`. */
struct walk {
    const struct walk_options *options;
    size_t next_operand;
    VEC(struct walk_level) levels;
    byte_vec path;
};

/* False when there are no more. Nothing is opened for reading: see target.h. */
bool walk_next(struct walk *walk, struct target *target);
void walk_free(struct walk *walk);

/* Whether a device, FIFO or socket is passed over. */
bool walk_skips_devices(const struct walk_options *options, bool is_operand);
bool mode_is_device(mode_t mode);
