#include "config.h"
#include "input/codec/codec.h"

#ifdef HAVE_LZ4
#include <lz4frame.h>

#define FUNCTIONS(X)                   \
    X(LZ4F_createDecompressionContext) \
    X(LZ4F_decompress) X(LZ4F_isError) X(LZ4F_getErrorName) X(LZ4F_freeDecompressionContext)
static struct {
    FUNCTIONS(CODEC_POINTER)
} lz4;

static bool start(void *state)
{
    return !lz4.LZ4F_isError(lz4.LZ4F_createDecompressionContext(state, LZ4F_VERSION));
}

static enum codec_result step(void *state, struct codec_buffers *buffers, const char **fault)
{
    size_t used = buffers->in.size;
    size_t made = buffers->room;
    size_t result =
        lz4.LZ4F_decompress(*(LZ4F_dctx **)state, buffers->out, &made, buffers->in.bytes, &used, NULL);
    *fault = lz4.LZ4F_getErrorName(result);
    if (lz4.LZ4F_isError(result))
        return CODEC_FAILED;
    codec_advance(buffers, used, made);
    return result == 0 ? CODEC_MEMBER_END : CODEC_MORE;
}

static void finish(void *state)
{
    lz4.LZ4F_freeDecompressionContext(*(LZ4F_dctx **)state);
}

const struct codec codec_lz4 = {"liblz4.so.1", FUNCTIONS(CODEC_NAME), &lz4, sizeof(LZ4F_dctx *), start, step,
                                finish};
#else
const struct codec codec_lz4 = {0};
#endif
