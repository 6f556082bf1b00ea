#include "input/recode.h"

#include "base/limits.h"
#include "regex/symbol.h"

#include <errno.h>
#include <iconv.h>

#define REPLACEMENT_CHARACTER 0xfffd
#define INPUT_BYTES (64 * KIB)

/* A decoder that works on whole characters, into a buffer that callers may drain a byte at a time. */
struct recoder {
    struct source source;
    /* Appends what it can of `in` to `decoded`, and returns how much it used: all, if `ended`. */
    size_t (*decode)(struct recoder *recoder, struct slice in, bool ended);
    byte_vec decoded;
    size_t given;
    bool big_endian;
    bool after_cr;
    iconv_t converter;
    size_t unit;
};

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct recoder *recoder = (struct recoder *)source;
    struct source *inner = source->inner;
    while (recoder->given == recoder->decoded.count) {
        bool ended = inner->over;
        recoder->given = recoder->decoded.count = 0;
        source_skip(inner, recoder->decode(recoder, source_ahead(inner), ended));
        if (recoder->decoded.count == 0 && (ended || source_extend(inner, INPUT_BYTES) == SOURCE_PAUSED))
            return inner->state;
    }
    size_t size = size_min(capacity, recoder->decoded.count - recoder->given);
    memcpy(bytes, recoder->decoded.items + recoder->given, size);
    recoder->given += size;
    return (ssize_t)size;
}

static void close_recoder(struct source *source)
{
    struct recoder *recoder = (struct recoder *)source;
    vec_free(&recoder->decoded);
    if (recoder->converter)
        iconv_close(recoder->converter);
}

static struct recoder *new_recoder(struct source *inner,
                                   size_t (*decode)(struct recoder *, struct slice, bool))
{
    struct recoder *recoder = source_new_decoder(inner, sizeof *recoder, fetch);
    recoder->source.close = close_recoder;
    recoder->decode = decode;
    return recoder;
}

static uint32_t unit_at(struct slice text, size_t at, bool big_endian)
{
    return (uint32_t)text.bytes[at + !big_endian] << 8 | text.bytes[at + big_endian];
}

/* Reads one character, or a lone surrogate. Returns its length, or 0 if it is not all there. */
static size_t utf16_decode(struct slice text, size_t at, bool big_endian, uint32_t *point)
{
    if (text.size - at < 2)
        return 0;
    *point = unit_at(text, at, big_endian);
    if (*point - 0xd800 >= 0x400)
        return 2;
    if (text.size - at < 4)
        return 0;
    uint32_t low = unit_at(text, at + 2, big_endian) - 0xdc00;
    if (low >= 0x400)
        return 2;
    *point = 0x10000 + ((*point - 0xd800) << 10 | low);
    return 4;
}

static size_t decode_utf16(struct recoder *recoder, struct slice in, bool ended)
{
    vec_reserve(&recoder->decoded, 2 * in.size + 4);
    uint8_t *out = recoder->decoded.items;
    size_t at = 0;
    uint32_t point;
    for (size_t length; (length = utf16_decode(in, at, recoder->big_endian, &point)); at += length) {
        if (point < 0x80)
            *out++ = (uint8_t)point;
        else
            out += utf8_encode(symbol_is_surrogate(point) ? REPLACEMENT_CHARACTER : point, out);
    }
    if (ended && at < in.size)
        out += utf8_encode(REPLACEMENT_CHARACTER, out);
    recoder->decoded.count = (size_t)(out - recoder->decoded.items);
    return ended ? in.size : at;
}

struct source *recode_utf16(struct source *inner, bool big_endian)
{
    struct recoder *recoder = new_recoder(inner, decode_utf16);
    recoder->source.name = big_endian ? "UTF-16BE" : "UTF-16LE";
    recoder->big_endian = big_endian;
    return &recoder->source;
}

bool looks_like_utf16(struct slice start, bool big_endian)
{
    size_t ascii = 0;
    size_t count = 0;
    bool has_line_end = false;
    uint32_t point;
    for (size_t at = 0, length; (length = utf16_decode(start, at, big_endian, &point));
         at += length, count++) {
        if (point == 0 || symbol_is_surrogate(point))
            return false;
        ascii += point < 0x80;
        has_line_end |= point == '\n' || point == '\r';
    }
    return has_line_end && 2 * ascii > count;
}

static size_t decode_iconv(struct recoder *recoder, struct slice in, bool ended)
{
    byte_vec *decoded = &recoder->decoded;
    char *from = (char *)in.bytes;
    size_t left = in.size;
    /* At the end, a call with no input gives up a character held back in case a mark followed. */
    for (bool done = false; !done && (left || ended);) {
        vec_reserve(decoded, 2 * left + 64);
        char *to = (char *)decoded->items + decoded->count;
        size_t room = decoded->capacity - decoded->count;
        done = left == 0;
        int fault =
            iconv(recoder->converter, done ? NULL : &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        decoded->count = decoded->capacity - room;
        if (fault == EINVAL && !ended)
            break;
        if (fault && fault != E2BIG && left) {
            symbol_append(decoded, true, REPLACEMENT_CHARACTER);
            size_t skipped = size_min(recoder->unit, left);
            from += skipped;
            left -= skipped;
        }
    }
    return in.size - left;
}

/* NULL where iconv_open has -1. */
static iconv_t open_converter(const char *to, const char *from)
{
    iconv_t converter = iconv_open(to, from);
    return (intptr_t)converter == -1 ? NULL : converter;
}

/* The bytes of a line end in that encoding: what to skip to stay in step after a fault. */
static size_t unit_of(const char *encoding)
{
    iconv_t converter = open_converter(encoding, "UTF-8");
    size_t unit = 1;
    for (int pass = 0; converter && pass < 2; pass++) { /* the first may write a mark too */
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
    struct recoder *recoder = new_recoder(inner, decode_iconv);
    recoder->source.name = encoding;
    recoder->unit = unit_of(encoding);
    recoder->converter = open_converter("UTF-8", encoding);
    if (!recoder->converter) {
        error_format(inner->error, "cannot convert from %s: %s", encoding, strerror(errno));
        recoder->source.over = true;
        recoder->source.state = SOURCE_FAILED;
    }
    return &recoder->source;
}

bool recode_knows(const char *encoding)
{
    iconv_t converter = *encoding ? open_converter("UTF-8", encoding) : NULL;
    if (converter)
        iconv_close(converter);
    return converter != NULL;
}

static size_t decode_crs(struct recoder *recoder, struct slice in, bool ended)
{
    (void)ended;
    vec_reserve(&recoder->decoded, in.size);
    for (size_t i = 0; i < in.size; i++) {
        if (in.bytes[i] != '\n' || !recoder->after_cr)
            recoder->decoded.items[recoder->decoded.count++] = in.bytes[i] == '\r' ? '\n' : in.bytes[i];
        recoder->after_cr = in.bytes[i] == '\r';
    }
    return in.size;
}

struct source *recode_crs(struct source *inner)
{
    struct recoder *recoder = new_recoder(inner, decode_crs);
    recoder->source.name = "lines that end in CR";
    return &recoder->source;
}
