#include "input/codec/codec.h"

#ifdef HAVE_BZIP2
#include <bzlib.h>

#define FUNCTIONS(X) X(BZ2_bzDecompressInit) X(BZ2_bzDecompress) X(BZ2_bzDecompressEnd)
LIBRARY(bzip2, "libbz2.so.1", FUNCTIONS);

static bool start(void *state)
{
    return bzip2.BZ2_bzDecompressInit(state, 0, 0) == BZ_OK;
}

static enum codec_result step(void *state, struct codec_buffers *buffers, const char **fault)
{
    bz_stream *stream = state;
    stream->next_in = (char *)buffers->in.bytes;
    stream->avail_in = (unsigned)buffers->in.size;
    stream->next_out = (char *)buffers->out;
    stream->avail_out = (unsigned)buffers->room;
    int result = bzip2.BZ2_bzDecompress(stream);
    codec_advance(buffers, buffers->in.size - stream->avail_in, buffers->room - stream->avail_out);
    *fault = result == BZ_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_CORRUPT;
    return result == BZ_STREAM_END ? CODEC_MEMBER_END : result == BZ_OK ? CODEC_MORE : CODEC_FAILED;
}

static void finish(void *state)
{
    bzip2.BZ2_bzDecompressEnd(state);
}

const struct codec codec_bzip2 = {&bzip2_library, sizeof(bz_stream), start, step, finish};
#else
const struct codec codec_bzip2 = {0};
#endif
