/* One directory of a walk: the entries that are wanted, in name order. A listing depends only on those above
 * it, which do not change, so several can be read at once. No directory is kept open. */
#pragma once

#include "walk/options.h"

struct entry {
    const char *name;
    struct listing *inside; /* for a directory: its listing, which is yet to be read; else NULL */
    int cause;              /* the errno, if its type cannot be told */
    bool is_regular;
    bool is_unchosen;
};

/* An operand that is a directory. */
struct tree {
    const struct walk_options *options;
    byte_vec path;                     /* as it is printed before a name; empty for the working directory */
    size_t operand_length;             /* the length of `path` without any slash that was added */
    size_t shown_skip;                 /* the length of a start of `path` that globs do not see, such as ./ */
    byte_vec absolute;                 /* under --ignore-files; it ends in a slash */
    struct ignore_rules *ignore_rules; /* those of the folders above it */
};

struct listing {
    const struct tree *tree;
    const struct listing *parent; /* or NULL */
    const char *name;             /* the parent's copy */
    size_t path_length;           /* with the slash before an entry's name */

    /* Set by listing_read. What was found before an error is kept. */
    int cause;
    bool is_loop;
    bool is_on_disk; /* it is on a FILE_SYSTEM_ON_DISK */
    dev_t device;
    ino_t inode;
    struct ignore_rules *ignore_rules;
    byte_vec names;
    VEC(struct entry) entries;

    /* These belong to walk.c. */
    enum { LISTING_WAITS, LISTING_IS_BEING_READ, LISTING_IS_READ } state;
    struct listing *next_unread;
    size_t next_entry;
};

/* The tree must outlive the listing of its top, which this returns. */
struct listing *tree_open(struct tree *tree, const struct walk_options *options, const char *operand);
void tree_free(struct tree *tree);

void listing_read(struct listing *listing);

/* It does not free the listings inside it. */
void listing_free(struct listing *listing);
