/* xz, and its forerunner lzma. */
#include "input/codec/codec.h"

#ifdef HAVE_XZ
#include "base/limits.h"

#include <lzma.h>

#define FUNCTIONS(X) X(lzma_stream_decoder) X(lzma_alone_decoder) X(lzma_code) X(lzma_end)
LIBRARY(xz, "liblzma.so.5", FUNCTIONS);

static bool start(void *state)
{
    return xz.lzma_stream_decoder(state, LIMIT_DECOMPRESSOR_BYTES, 0) == LZMA_OK;
}

static bool start_lzma(void *state)
{
    return xz.lzma_alone_decoder(state, LIMIT_DECOMPRESSOR_BYTES) == LZMA_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers, const char **fault)
{
    lzma_stream *stream = state;
    stream->next_in = buffers->in.bytes;
    stream->avail_in = buffers->in.size;
    stream->next_out = buffers->out;
    stream->avail_out = buffers->room;
    lzma_ret result = xz.lzma_code(stream, LZMA_RUN);
    codec_advance(buffers, buffers->in.size - stream->avail_in, buffers->room - stream->avail_out);
    *fault = result == LZMA_MEM_ERROR        ? CODEC_NO_MEMORY
             : result == LZMA_MEMLIMIT_ERROR ? "its dictionary is too large"
             : result == LZMA_OPTIONS_ERROR  ? "it uses options that liblzma lacks"
                                             : CODEC_CORRUPT;
    if (result == LZMA_STREAM_END)
        return CODEC_MEMBER_END;
    return result == LZMA_OK || result == LZMA_BUF_ERROR ? CODEC_MORE : CODEC_FAILED;
}

static void finish(void *state)
{
    xz.lzma_end(state);
}

const struct codec codec_xz = {&xz_library, sizeof(lzma_stream), start, step, finish};
const struct codec codec_lzma = {&xz_library, sizeof(lzma_stream), start_lzma, step, finish};
#else
const struct codec codec_lzma = {0};
const struct codec codec_xz = {0};
#endif
