/* A pipe can be read only once, so a child copies each into a temporary file, which is searched in its place.
 * When that passes LIMIT_VIEW_PIPE_BYTES, it is replaced by its newer half. */
#pragma once

#include "base/error.h"
#include "view/child.h"
#include "view/words.h"

struct spool {
    const char *operand; /* "-" for standard input */
    const char *name;    /* to show */
    char *folder, *path;
    struct child_process child; /* its messages are for the screen */
};

struct spools {
    VEC(struct spool) all;
    word_vec operands; /* what the searches are given, with a file in place of each pipe */
    const char *label; /* of standard input */
};

/* With no operands, and unless `recurses`, standard input is read. Call spools_close even if this fails. */
bool spools_open(struct spools *spools, char *const *operands, size_t count, bool recurses, const char *label,
                 struct error *error);
void spools_close(struct spools *spools);

/* Appends text that may start with one of `operands`, which is replaced by the name that the user knows. */
void spools_append_renamed(const struct spools *spools, struct slice text, byte_vec *out);
