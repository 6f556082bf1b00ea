/* The operands, with directories replaced by the files under them in name order. Nothing recurses, so a tree
 * may be of any depth. One thread at a time takes the targets, while any others may list the directories
 * ahead. */
#pragma once

#include "walk/listing.h"

#include <pthread.h>

struct target {
    enum { TARGET_STDIN, TARGET_OPERAND, TARGET_FOUND, TARGET_UNREADABLE, TARGET_LOOP } kind;
    const char *path; /* until the next call */
    int cause;        /* TARGET_UNREADABLE: the errno */

    /* For TARGET_FOUND. */
    size_t name_start; /* in the path */
    bool is_on_disk;   /* it was listed as a regular file, on a FILE_SYSTEM_ON_DISK */
    bool is_unchosen;  /* it is wanted only if it is an archive */
};

/* It must not move. */
struct walk {
    const struct walk_options *options;
    size_t next_operand;
    struct tree tree;
    VEC(struct listing *) levels;
    byte_vec path;

    pthread_mutex_t lock; /* guards the members below, and the state of each listing */
    pthread_cond_t was_read;
    struct listing *unread; /* a list, in the order of the walk */
    size_t weight_ahead;    /* the weight of the listings that are read and not yet entered */
};

void walk_init(struct walk *walk, const struct walk_options *options);
void walk_free(struct walk *walk);

/* False when there are no more. Nothing is opened for reading: see target.h. */
bool walk_next(struct walk *walk, struct target *target);

/* On any thread: lists the directories that come next, until enough are ready. */
void walk_list_ahead(struct walk *walk);
