/* Decoding any encoding that iconv knows. */
#include "input/decode/recode.h"
#include "input/decode/recoder.h"
#include "regex/symbol.h"

#include <errno.h>

#ifdef HAVE_ICONV
#include <iconv.h>

struct iconv_decoder {
    struct recoder recoder;
    iconv_t converter;
    size_t unit; /* see unit_of */
};

static void close_iconv(struct source *source)
{
    struct iconv_decoder *decoder = (struct iconv_decoder *)source;
    if (decoder->converter)
        iconv_close(decoder->converter);
    recoder_close(source);
}
static size_t decode_iconv(struct recoder *recoder, struct slice in, bool ended)
{
    const struct iconv_decoder *decoder = (const struct iconv_decoder *)recoder;
    byte_vec *decoded = &recoder->decoded;
    char *from = (char *)in.bytes;
    size_t left = in.size;
    /* At the end, a call with no input flushes a character that iconv has held back in case an accent
     * followed. */
    for (bool done = false; !done && (left || ended);) {
        vec_reserve(decoded, 2 * left + 64);
        char *to = (char *)decoded->items + decoded->count;
        size_t room = decoded->capacity - decoded->count;
        done = left == 0;
        const char *tried = from;
        int fault =
            iconv(decoder->converter, done ? NULL : &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        decoded->count = decoded->capacity - room;
        if (fault == EINVAL && !ended)
            break;
        if (fault && fault != E2BIG && (left || from > tried)) {
            symbol_append(decoded, true, REPLACEMENT_CHARACTER);
            /* Some converters, such as CP949's, have already skipped the bad bytes. None of their bad bytes
             * is ASCII. */
            bool has_passed = decoder->unit == 1 && from > tried && (uint8_t)from[-1] >= 0x80 &&
                              (!left || (uint8_t)*from < 0x80);
            size_t skipped = has_passed ? 0 : size_min(decoder->unit, left);
            from += skipped;
            left -= skipped;
        }
    }
    return in.size - left;
}

/* iconv_open, with NULL for a failure. */
static iconv_t open_converter(const char *to, const char *from)
{
    iconv_t converter = iconv_open(to, from);
    return (intptr_t)converter == -1 ? NULL : converter;
}

/* The size of a line end in that encoding, which is how much to skip after a fault to stay in step. */
static size_t unit_of(const char *encoding)
{
    iconv_t converter = open_converter(encoding, "UTF-8");
    size_t unit = 1;
    for (int pass = 0; converter && pass < 2; pass++) { /* the first pass may also write a byte-order mark */
        char in[] = "\n";
        char out[16];
        char *from = in;
        char *to = out;
        if (iconv(converter, &from, &(size_t){1}, &to, &(size_t){sizeof out}) != (size_t)-1)
            unit = size_max((size_t)(to - out), 1);
    }
    if (converter)
        iconv_close(converter);
    return unit;
}

struct source *recode_iconv(struct source *inner, const char *encoding)
{
    struct iconv_decoder *decoder = recoder_new(inner, sizeof *decoder, decode_iconv);
    struct recoder *recoder = &decoder->recoder;
    recoder->source.close = close_iconv;
    recoder->source.name = encoding;
    decoder->unit = unit_of(encoding);
    decoder->converter = open_converter("UTF-8", encoding);
    if (!decoder->converter) {
        error_format(inner->error, "cannot convert from %s: %s", encoding, strerror(errno));
        source_fail(&recoder->source);
    }
    return &recoder->source;
}

bool recode_knows(const char *encoding, struct error *error)
{
    iconv_t converter = *encoding ? open_converter("UTF-8", encoding) : NULL;
    if (converter)
        iconv_close(converter);
    return converter ||
           error_set(error, "--encoding: iconv knows no '%s'; iconv --list names those that it does",
                     encoding);
}
#else
struct source *recode_iconv(struct source *inner, const char *encoding)
{
    struct recoder *recoder = recoder_new(inner, sizeof *recoder, NULL);
    recode_knows(encoding, inner->error);
    source_fail(&recoder->source);
    return &recoder->source;
}

bool recode_knows(const char *encoding, struct error *error)
{
    return error_set(error, "this build cannot read %s: it has no iconv", encoding);
}
#endif
