/* The files that a target stands for: itself, or under --archives its members, and theirs. */
#pragma once

#include "input/text.h"
#include "walk/target.h"

/* It must not move while it is open. */
struct contents {
    struct opening opening;
    const struct text_rules *rules;
    struct target target; /* its path is borrowed */
    const char *own_name;
    struct error error;
    struct file_source file;
    bool is_open, is_begun;

    /* The current file. A member's name is ARCHIVE{MEMBER}. These are valid until the next call. */
    const char *name;
    const char *fault;          /* after CONTENT_FAULT or CONTENT_WARNING */
    struct source *source;      /* after CONTENT_FILE */
    struct file_source *stored; /* after CONTENT_FILE: the file under `source`, or a stand-in for a member */

    struct source *unpacked; /* the target's unpacked bytes, if it was checked for being an archive */
    VEC(struct nested_archive *) archives;
    byte_vec member_name;
};

enum content { CONTENT_FILE, CONTENT_FAULT, CONTENT_WARNING, CONTENT_NONE };

/* Opens nothing yet. */
void contents_init(struct contents *contents, struct opening opening, const struct text_rules *rules,
                   const struct target *target, const char *name);

/* Moves on to the next file. Whatever decodes the last one must have been closed. */
enum content contents_next(struct contents *contents);

/* It may be called at any point. */
void contents_close(struct contents *contents);

static inline bool contents_is_member(const struct contents *contents)
{
    return contents->archives.count > 0;
}
