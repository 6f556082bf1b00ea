/* A source is a stream of bytes with look-ahead. A decoder is a source that reads another source. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"

#include <sys/types.h>

/* What a read returns instead of a count. After SOURCE_PAUSED, more may come on a later call. */
enum { SOURCE_END = 0, SOURCE_FAILED = -1, SOURCE_PAUSED = -2 };

struct source {
    /* Reads some bytes. It blocks only while it has nothing at all to give. */
    ssize_t (*fetch)(struct source *source, uint8_t *bytes, size_t capacity);
    void (*close)(struct source *source); /* may be NULL */
    /* May be NULL. Skips NULs that are not stored, as in a sparse file, and returns their count. Nothing may
     * be ahead. */
    uint64_t (*skip_hole)(struct source *source);
    /* May be NULL. Skips up to `most` bytes without reading them, and returns their count. Nothing may be
     * ahead. */
    uint64_t (*skip_unread)(struct source *source, uint64_t most);
    struct source *inner; /* what a decoder reads; it is closed with this one */
    const char *name;     /* the format that it decodes, for --explain; or NULL */
    struct error *error;  /* shared by the whole chain */
    byte_vec ahead;
    size_t taken;      /* how much of `ahead` has been consumed */
    ssize_t state;     /* the last fetch's result, if that was not a count */
    bool is_allocated; /* closing it also frees the struct */
    bool over;         /* it has ended or failed, and will give no more */
};

ssize_t source_read(struct source *source, uint8_t *bytes, size_t capacity);

/* The bytes that have been fetched and not yet taken. */
struct slice source_ahead(const struct source *source);

/* Fetches once, and appends up to `most` bytes to what is ahead. */
ssize_t source_extend(struct source *source, size_t most);

/* Fetches until `size` bytes are ahead, or no more can be had; `state` then says why. */
struct slice source_peek(struct source *source, size_t size);
void source_skip(struct source *source, size_t size);

/* Skips a run of NULs, such as the padding between members. Returns what is then ahead. */
struct slice source_skip_nuls(struct source *source);

/* For a `fetch`: copies what fits of `buffer` from the offset `*given` on, and moves that offset. */
ssize_t source_copy_out(struct slice buffer, size_t *given, uint8_t *bytes, size_t capacity);

/* Skips this many bytes, whether or not they are ahead. False if the source ends, fails or pauses first. */
bool source_pass(struct source *source, uint64_t count);

/* Drops what is ahead, and fails from now on. The caller sets the error. */
void source_fail(struct source *source);

/* Puts back bytes that were just read. */
void source_unread(struct source *source, const uint8_t *bytes, size_t size);

/* Allocates a decoder of `size` bytes, whose first member is its `struct source`. Closing frees it. */
void *source_new_decoder(struct source *inner, size_t size,
                         ssize_t (*decode)(struct source *, uint8_t *, size_t));

/* The first closes the whole chain. The second closes only the decoders in front of `kept`. */
void source_close(struct source *source);
void source_close_decoders(struct source *source, const struct source *kept);

/* A source of just these bytes. */
struct source source_of_bytes(struct slice bytes, struct error *error);

/* Reads and drops all that is left. */
void source_drain(struct source *source);

/* Appends all that is left. False on an error. */
bool source_read_all(struct source *source, byte_vec *all);
