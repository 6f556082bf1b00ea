/* The interface that each decompression library is wrapped in. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"
#include "base/library.h"

/* A step moves `in` and `out` past what it used. */
struct codec_buffers {
    struct slice in;
    uint8_t *out;
    size_t room;
};

enum codec_result {
    CODEC_MORE,
    CODEC_MAY_END, /* all output is given, and the format has no end marker, so the data may stop here */
    CODEC_MEMBER_END,
    CODEC_FAILED,
};

struct codec {
    const struct library *library; /* NULL if it needs none */
    size_t state_size;

    /* Starts a member, with zeroed state. False if memory is short. */
    bool (*start)(void *state);
    enum codec_result (*step)(void *state, struct codec_buffers *buffers, const char **fault);
    void (*finish)(void *state);

    /* For gzip only, in place of `start`: resumes in the middle of a member, at a deflate block. The block
     * starts with the low `bit_count` of `bits`, and `window` is the text before it. No trailer is read. */
    bool (*resume)(void *state, struct slice window, unsigned bits, unsigned bit_count);
};

/* A codec that was left out of the build is all zeroes. */
extern const struct codec codec_isal, codec_zlib, codec_zstd, codec_xz, codec_lzma, codec_bzip2, codec_lz4,
    codec_legacy_lz4, codec_lzw;

#define CODEC_CORRUPT "the data is corrupt"
#define CODEC_NO_MEMORY "memory exhausted"

static inline void codec_advance(struct codec_buffers *buffers, size_t used, size_t made)
{
    buffers->in.bytes += used;
    buffers->in.size -= used;
    buffers->out += made;
    buffers->room -= made;
}
