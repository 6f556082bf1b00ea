#include "input/codec/pacing.h"

#ifdef HAVE_ZSTD
#include "base/limits.h"

#include <zstd.h>

#define FUNCTIONS(X)   \
    X(ZSTD_createDCtx) \
    X(ZSTD_DCtx_setParameter) X(ZSTD_decompressStream) X(ZSTD_isError) X(ZSTD_getErrorName) X(ZSTD_freeDCtx)
LIBRARY(zstd, "libzstd.so.1", FUNCTIONS);

enum { BLOCK_HEADER_BYTES = 3 };

struct frame {
    ZSTD_DCtx *context;
    struct pacing pacing;
};

static bool start(void *state)
{
    ZSTD_DCtx *context = ((struct frame *)state)->context = zstd.ZSTD_createDCtx();
    /* The library's own bound, 128 MiB, would refuse what `zstd --long=31` writes. */
    if (context)
        zstd.ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, __builtin_ctzll(LIMIT_DECOMPRESSOR_BYTES));
    return context != NULL;
}

static size_t call(void *state, struct codec_buffers *buffers, size_t size, const char **fault)
{
    ZSTD_inBuffer in = {buffers->in.bytes, size, 0};
    ZSTD_outBuffer out = {buffers->out, buffers->room, 0};
    size_t result = zstd.ZSTD_decompressStream(((struct frame *)state)->context, &out, &in);
    codec_advance(buffers, in.pos, out.pos);
    *fault = zstd.ZSTD_getErrorName(result);
    return zstd.ZSTD_isError(result) ? SIZE_MAX : result;
}

static enum codec_result step(void *state, struct codec_buffers *buffers, const char **fault)
{
    return pacing_step(&((struct frame *)state)->pacing, call, BLOCK_HEADER_BYTES, state, buffers, fault);
}

static void finish(void *state)
{
    zstd.ZSTD_freeDCtx(((struct frame *)state)->context);
}

const struct codec codec_zstd = {&zstd_library, sizeof(struct frame), start, step, finish};
#else
const struct codec codec_zstd = {0};
#endif
