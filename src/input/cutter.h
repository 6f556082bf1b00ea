/* Cutting a source into chunks, one after another. This reader copes with anything; windows.h is the
 * quicker one for plain files. */
#pragma once

#include "input/chunk.h"
#include "input/text.h"

/* GNU grep judges each buffer of this size, so a NUL makes binary what lies in the same one. */
#define GNU_BUFFER_BYTES ((size_t)96 << 10)

struct cutter {
    struct source *source;
    struct file_source *stored; /* NULL unless the source is the file's own bytes */
    const struct file_source *file;
    uint8_t terminator;
    size_t chunk_bytes, line_limit;
    bool holes;         /* they are dropped, and end a chunk */
    bool nul_is_binary; /* GNU's rule */
    bool binary;
    bool drops_nuls; /* in a binary file, the empty lines that they make cannot matter */

    /* If not NULL, chooses where to cut whole lines, at `checked` or later; 0 to read on. */
    size_t (*choose_cut)(void *context, struct slice lines, size_t checked);
    void *context;
    bool flushes; /* on a pause, whole lines that are being held go out anyway */

    uint64_t offset; /* of the next chunk */
    size_t held;     /* at the last pause: the bytes of whole lines put back */
    size_t read_bytes;
    bool in_hole;
};

/* 1 if there is a chunk; else as a source's read. After an error, the lines before it come first. */
ssize_t cutter_next(struct cutter *cutter, struct chunk *chunk);
