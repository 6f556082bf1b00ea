/* gzip, through ISA-L or through zlib. */
#include "input/codec/codec.h"

#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>

#define ISAL_FUNCTIONS(X) \
    X(isal_inflate_init)  \
    X(isal_inflate) X(isal_gzip_header_init) X(isal_read_gzip_header) X(isal_inflate_set_dict)
LIBRARY(isal, "libisal.so.2", ISAL_FUNCTIONS);

struct isal_member {
    struct inflate_state inflate;
    /* kept here, so that a header that is split across reads keeps its checksum */
    struct isal_gzip_header header;
    bool in_body;
};

static bool start_isal(void *state)
{
    struct isal_member *member = state;
    isal.isal_inflate_init(&member->inflate);
    isal.isal_gzip_header_init(&member->header);
    member->inflate.crc_flag = ISAL_GZIP_NO_HDR_VER;
    return true;
}

static enum codec_result step_isal(void *state, struct codec_buffers *buffers, const char **fault)
{
    struct isal_member *member = state;
    struct inflate_state *inflate = &member->inflate;
    inflate->next_in = (uint8_t *)buffers->in.bytes;
    inflate->avail_in = (uint32_t)buffers->in.size;
    inflate->next_out = buffers->out;
    inflate->avail_out = (uint32_t)buffers->room;
    int result =
        member->in_body ? isal.isal_inflate(inflate) : isal.isal_read_gzip_header(inflate, &member->header);
    member->in_body |= result == ISAL_DECOMP_OK;
    codec_advance(buffers, buffers->in.size - inflate->avail_in, buffers->room - inflate->avail_out);
    *fault = result == ISAL_INCORRECT_CHECKSUM ? "the checksum is wrong" : CODEC_CORRUPT;
    if (result != ISAL_DECOMP_OK && result != ISAL_END_INPUT)
        return CODEC_FAILED;
    return inflate->block_state == ISAL_BLOCK_FINISH ? CODEC_MEMBER_END : CODEC_MORE;
}

static bool resume_isal(void *state, struct slice window, unsigned bits, unsigned bit_count)
{
    struct isal_member *member = state;
    isal.isal_inflate_init(&member->inflate);
    bool good = isal.isal_inflate_set_dict(&member->inflate, (uint8_t *)window.bytes,
                                           (uint32_t)window.size) == COMP_OK;
    member->inflate.read_in = bits;
    member->inflate.read_in_length = (int32_t)bit_count;
    member->in_body = true;
    return good;
}

const struct codec codec_isal = {
    &isal_library, sizeof(struct isal_member), start_isal, step_isal, NULL, resume_isal,
};
#else
const struct codec codec_isal = {0};
#endif

#ifdef HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>

#define ZLIB_FUNCTIONS(X) X(inflateInit2_) X(inflate) X(inflateEnd) X(inflatePrime) X(inflateSetDictionary)
LIBRARY(zlib, "libz.so.1", ZLIB_FUNCTIONS);

static bool start_zlib(void *state)
{
    enum { GZIP_WRAPPER = 16 };
    return zlib.inflateInit2_(state, GZIP_WRAPPER + MAX_WBITS, ZLIB_VERSION, sizeof(z_stream)) == Z_OK;
}

static enum codec_result step_zlib(void *state, struct codec_buffers *buffers, const char **fault)
{
    z_stream *stream = state;
    stream->next_in = buffers->in.bytes;
    stream->avail_in = (uInt)buffers->in.size;
    stream->next_out = buffers->out;
    stream->avail_out = (uInt)buffers->room;
    int result = zlib.inflate(stream, Z_SYNC_FLUSH);
    codec_advance(buffers, buffers->in.size - stream->avail_in, buffers->room - stream->avail_out);
    *fault = result == Z_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_CORRUPT;
    return result == Z_STREAM_END                    ? CODEC_MEMBER_END
           : result == Z_OK || result == Z_BUF_ERROR ? CODEC_MORE
                                                     : CODEC_FAILED;
}

static void finish_zlib(void *state)
{
    zlib.inflateEnd(state);
}

static bool resume_zlib(void *state, struct slice window, unsigned bits, unsigned bit_count)
{
    return zlib.inflateInit2_(state, -MAX_WBITS, ZLIB_VERSION, sizeof(z_stream)) == Z_OK &&
           zlib.inflatePrime(state, (int)bit_count, (int)bits) == Z_OK &&
           zlib.inflateSetDictionary(state, window.bytes, (uInt)window.size) == Z_OK;
}

const struct codec codec_zlib = {
    &zlib_library, sizeof(z_stream), start_zlib, step_zlib, finish_zlib, resume_zlib,
};
#else
const struct codec codec_zlib = {0};
#endif
