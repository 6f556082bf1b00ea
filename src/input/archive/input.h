/* The bytes that libarchive is given. It does not say what it has passed over, so this keeps count, and keeps
 * the latest. */
#pragma once

#include "input/archive/zip_end.h"

/* Set the first three, and zero the rest. */
struct archive_input {
    struct source *source;
    struct file_source *file; /* what that is, or decodes */
    bool seeks;               /* it is that file, which is regular, from its origin */

    uint64_t given;     /* the offset after the last block */
    struct slice block; /* the last, which lasts until the next is asked for */
    byte_vec before;    /* some of the bytes just before it */
};

void archive_input_free(struct archive_input *input);

/* Replaces `block`. False on a fault; at the end it is empty. */
bool archive_input_next(struct archive_input *input);

/* If it `seeks`: goes to that offset, or to the end if that is nearer, and returns where; or -1. */
int64_t archive_input_seek(struct archive_input *input, int64_t offset, int whence);

/* Puts back what was given from this offset on, and counts offsets from there. False if it no longer has
 * that. */
bool archive_input_put_back(struct archive_input *input, uint64_t offset);

/* The local header of a zip member whose data starts at this offset, with its name; or an empty text. It may
 * be in `room`. */
struct slice archive_input_zip_header(const struct archive_input *input, uint64_t offset, byte_vec *room);

/* Reads on to the end, if it cannot seek. False if it finds none, or on a fault. */
bool archive_input_zip_end(struct archive_input *input, struct zip_end *end);
