/* The bytes that libarchive is given. libarchive does not say what it has skipped, so this counts them, and
 * keeps the latest. */
#pragma once

#include "input/archive/zip_end.h"

/* Set the first three members, and zero the rest. */
struct archive_input {
    struct source *source;
    struct file_source *file; /* the file that `source` is, or decodes */
    bool seeks;               /* `source` is that file itself, and can seek */

    uint64_t given;     /* the offset after the last block */
    struct slice block; /* the last block, which is valid until the next is asked for */
    byte_vec before;    /* some of the bytes just before it */
};

void archive_input_free(struct archive_input *input);

/* Replaces `block` with the next, which is empty at the end. False on a fault. */
bool archive_input_next(struct archive_input *input);

/* Only if the input `seeks`. Goes to that offset, or to the end if that is nearer. Returns the new offset, or
 * -1. */
int64_t archive_input_seek(struct archive_input *input, int64_t offset, int whence);

/* Puts back what was given from this offset on, and counts offsets from there. False if those bytes are no
 * longer held. */
bool archive_input_put_back(struct archive_input *input, uint64_t offset);

/* The local header, with its name, of the zip member whose data starts at this offset; or an empty text. The
 * result may be in `room`. */
struct slice archive_input_zip_header(const struct archive_input *input, uint64_t offset, byte_vec *room);

/* Finds the zip file's end record, reading on to the end if the input cannot seek. False if there is none, or
 * on a fault. */
bool archive_input_zip_end(struct archive_input *input, struct zip_end *end);
