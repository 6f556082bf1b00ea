/* A record of what has been read of a followed file, so that the same text can be recognised in another.
 * logrotate's `copytruncate` copies a log, `compress` makes a compressed copy, and rsync puts a longer copy
 * in its place. So a new inode need not mean new lines. */
#pragma once

#include "input/file.h"

enum { READ_HEAD_BYTES = 1024, READ_MARKS = 32 };

/* An offset where reading paused, and a hash of the bytes just before it. */
struct read_mark {
    uint64_t offset, hash;
};

/* Enough to recognise the text after the file has been emptied. A zeroed one records no text. */
struct read_text {
    uint64_t size;
    size_t head_size, mark_count;
    uint8_t head[READ_HEAD_BYTES];
    struct read_mark marks[READ_MARKS]; /* the latest, in order */
};

/* Notes that the first `size` bytes have been read, unless the file has been emptied meanwhile. */
void read_text_extend(struct read_text *text, int descriptor, uint64_t size);

/* Whether the file still has the text. False if it was emptied, though it may have grown back since. */
bool read_text_is_in(const struct read_text *text, int descriptor);

bool read_text_is_packed(const struct read_text *text);

enum likeness {
    LIKENESS_NONE,
    LIKENESS_EMPTY,  /* the other has no text */
    LIKENESS_START,  /* it is the same as far as it was compared */
    LIKENESS_WITHIN, /* all of the other has been read, and is shorter than what was read */
    LIKENESS_WHOLE,  /* the other has all that has been read, and its source is left just after that */
};

/* Compares at most `most` bytes of `other`, from its start. If the file still has the text, `original` is its
 * descriptor, and every byte is compared. If that is -1, only the head and the marks are. */
enum likeness read_text_compare(const struct read_text *text, int original, struct source *other,
                                uint64_t most);
