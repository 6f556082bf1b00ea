/* lz4's frames, and the legacy format of `lz4 -l`. */
#include "input/codec/pacing.h"

#ifdef HAVE_LZ4
#include "base/limits.h"

#include <lz4.h>
#include <lz4frame.h>

#define FUNCTIONS(X)                   \
    X(LZ4F_createDecompressionContext) \
    X(LZ4F_decompress)                 \
    X(LZ4F_isError) X(LZ4F_getErrorName) X(LZ4F_freeDecompressionContext) X(LZ4_decompress_safe)
LIBRARY(lz4, "liblz4.so.1", FUNCTIONS);

enum { WORD_BYTES = 4 };

struct frame {
    LZ4F_dctx *context;
    struct pacing pacing;
};

static bool start_frame(void *state)
{
    return !lz4.LZ4F_isError(
        lz4.LZ4F_createDecompressionContext(&((struct frame *)state)->context, LZ4F_VERSION));
}

static size_t call(void *state, struct codec_buffers *buffers, size_t size, const char **fault)
{
    size_t made = buffers->room;
    size_t result = lz4.LZ4F_decompress(((struct frame *)state)->context, buffers->out, &made,
                                        buffers->in.bytes, &size, NULL);
    *fault = lz4.LZ4F_getErrorName(result);
    if (lz4.LZ4F_isError(result))
        return SIZE_MAX;
    codec_advance(buffers, size, made);
    return result;
}

static enum codec_result step_frame(void *state, struct codec_buffers *buffers, const char **fault)
{
    return pacing_step(&((struct frame *)state)->pacing, call, WORD_BYTES, state, buffers, fault);
}

static void finish_frame(void *state)
{
    lz4.LZ4F_freeDecompressionContext(((struct frame *)state)->context);
}

/* In the legacy format, blocks follow the magic number, each with its size before it. Nothing marks the end:
 * either the data stops, or the next "size" is too large to be one, and is another member's magic number. */
#define LEGACY_BLOCK_BYTES (8 * MIB)

struct legacy {
    bool has_begun;
    size_t size, given;
    uint8_t block[];
};

static bool start_legacy(void *state)
{
    (void)state;
    return true;
}

static enum codec_result step_legacy(void *state, struct codec_buffers *buffers, const char **fault)
{
    struct legacy *legacy = state;
    if (!legacy->has_begun)
        codec_advance(buffers, WORD_BYTES, 0);
    legacy->has_begun = true;
    const uint8_t *in = buffers->in.bytes;
    if (legacy->given == legacy->size && buffers->in.size >= WORD_BYTES) {
        size_t size = load_little(in, WORD_BYTES);
        if (size == 0 || size > LZ4_COMPRESSBOUND(LEGACY_BLOCK_BYTES))
            return CODEC_MEMBER_END;
        if (buffers->in.size - WORD_BYTES < size)
            return CODEC_MORE;
        int made = lz4.LZ4_decompress_safe((const char *)in + WORD_BYTES, (char *)legacy->block, (int)size,
                                           LEGACY_BLOCK_BYTES);
        *fault = CODEC_CORRUPT;
        if (made < 0)
            return CODEC_FAILED;
        codec_advance(buffers, WORD_BYTES + size, 0);
        legacy->size = (size_t)made;
        legacy->given = 0;
    }
    size_t given = size_min(legacy->size - legacy->given, buffers->room);
    memcpy(buffers->out, legacy->block + legacy->given, given);
    codec_advance(buffers, 0, given);
    legacy->given += given;
    return legacy->given == legacy->size && buffers->in.size == 0 ? CODEC_MAY_END : CODEC_MORE;
}

const struct codec codec_lz4 = {&lz4_library, sizeof(struct frame), start_frame, step_frame, finish_frame};
const struct codec codec_legacy_lz4 = {&lz4_library, sizeof(struct legacy) + LEGACY_BLOCK_BYTES, start_legacy,
                                       step_legacy, NULL};
#else
const struct codec codec_lz4 = {0};
const struct codec codec_legacy_lz4 = {0};
#endif
