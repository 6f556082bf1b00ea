#include "input/decode/recode.h"

#include "base/limits.h"
#include "input/gap.h"
#include "regex/symbol.h"

#include <errno.h>

#ifdef HAVE_ICONV
#include <iconv.h>
#endif

#define INPUT_BYTES (64 * KIB)

/* A decoder that works on whole characters, into a buffer that callers may drain a byte at a time. */
struct recoder {
    struct source source;
    /* Appends what it can of `in` to `decoded`, and returns how much it used: all, if `ended`. */
    size_t (*decode)(struct recoder *recoder, struct slice in, bool ended);
    byte_vec decoded;
    size_t given;
    bool big_endian, keeps_holes;
    size_t nuls; /* how many U+0000 came just before */
    /* the count of bytes since the last ASCII character, if each is printable ASCII; else SIZE_MAX */
    size_t narrow;
    bool met_narrow_line;
    bool after_cr;
#ifdef HAVE_ICONV
    iconv_t converter;
    size_t unit;
#endif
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
#ifdef HAVE_ICONV
    if (recoder->converter)
        iconv_close(recoder->converter);
#endif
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

static bool is_printable(uint8_t byte)
{
    return (byte >= ' ' && byte < 0x7f) || byte == '\t' || byte == '\r' || byte == '\033';
}

/* Looks for a line of single bytes among the non-ASCII characters. Two ASCII bytes can be a Chinese
 * character, but so many in a row, and then a line end, hardly can. */
static void watch_for_narrow_line(struct recoder *recoder, const uint8_t *bytes, size_t length)
{
    enum { SHORTEST_NARROW_LINE = 7 };
    for (size_t i = 0; i < length; i++) {
        recoder->met_narrow_line |=
            bytes[i] == '\n' && recoder->narrow >= SHORTEST_NARROW_LINE && recoder->narrow != SIZE_MAX;
        recoder->narrow = is_printable(bytes[i]) ? size_add(recoder->narrow, 1) : SIZE_MAX;
    }
}

/* How many NULs to write for one more U+0000. Eight in a row were as many bytes as a hole needs, so they are
 * padded to that many NULs. */
static size_t nuls_for_next(struct recoder *recoder)
{
    enum { UNITS = SHORTEST_HOLE / 2 };
    recoder->nuls++;
    if (!recoder->keeps_holes || recoder->nuls < UNITS || recoder->nuls > SHORTEST_HOLE)
        return 1;
    return recoder->nuls == UNITS ? SHORTEST_HOLE - (UNITS - 1) : 0;
}

static size_t decode_utf16(struct recoder *recoder, struct slice in, bool ended)
{
    vec_reserve(&recoder->decoded, 2 * in.size + SHORTEST_HOLE);
    uint8_t *out = recoder->decoded.items;
    size_t at = 0;
    uint32_t point;
    for (size_t length; (length = utf16_decode(in, at, recoder->big_endian, &point)); at += length) {
        if (point - 1 < 0x7f) {
            *out++ = (uint8_t)point;
            recoder->nuls = recoder->narrow = 0;
        } else if (point == 0) {
            size_t count = nuls_for_next(recoder);
            out = (uint8_t *)memset(out, 0, count) + count;
        } else {
            out += utf8_encode(symbol_is_surrogate(point) ? REPLACEMENT_CHARACTER : point, out);
            recoder->nuls = 0;
            watch_for_narrow_line(recoder, in.bytes + at, length);
        }
    }
    if (ended)
        watch_for_narrow_line(recoder, in.bytes + at, in.size - at);
    if (ended && at < in.size)
        out += utf8_encode(REPLACEMENT_CHARACTER, out);
    recoder->decoded.count = (size_t)(out - recoder->decoded.items);
    return ended ? in.size : at;
}

struct source *recode_utf16(struct source *inner, bool big_endian, bool keeps_holes)
{
    struct recoder *recoder = new_recoder(inner, decode_utf16);
    recoder->source.name = big_endian ? "UTF-16BE" : "UTF-16LE";
    recoder->big_endian = big_endian;
    recoder->keeps_holes = keeps_holes;
    return &recoder->source;
}

bool recode_met_narrow_line(const struct source *utf16)
{
    return ((const struct recoder *)utf16)->met_narrow_line;
}

/* What some bytes would be as UTF-16, holes aside. */
struct utf16_counts {
    size_t characters, ascii, nuls, faults;
    bool has_line_end;
};

static struct utf16_counts count_as_utf16(struct slice start, bool big_endian)
{
    struct utf16_counts counts = {0};
    struct span hole = hole_find(start.bytes, 0, start.size);
    uint32_t point;
    for (size_t at = 0, length; (length = utf16_decode(start, at, big_endian, &point)); at += length) {
        if (at >= hole.end)
            hole = hole_find(start.bytes, at, start.size);
        if (point == 0 && at >= hole.start)
            continue;
        counts.characters++;
        counts.ascii += point < 0x80;
        counts.nuls += point == 0;
        counts.faults += symbol_is_surrogate(point);
        counts.has_line_end |= point == '\n' || point == '\r';
    }
    return counts;
}

bool looks_like_utf16(struct slice start, bool big_endian)
{
    struct utf16_counts counts = count_as_utf16(start, big_endian);
    return counts.has_line_end && !counts.nuls && !counts.faults && 2 * counts.ascii > counts.characters;
}

bool could_be_utf16(struct slice start, bool big_endian, bool nuls_end_lines)
{
    enum { MARK_SIZE = 2, SHORTEST_NARROW_TEXT = 4 };
    struct utf16_counts counts = count_as_utf16(start, big_endian);
    struct slice rest = {start.bytes + MARK_SIZE, start.size - MARK_SIZE};
    size_t printable = 0;
    for (size_t i = 0; i < rest.size; i++)
        printable += is_printable(rest.bytes[i]) || rest.bytes[i] == '\n';
    /* In Chinese UTF-16, about one byte in three is not ASCII. */
    bool is_narrow = counts.ascii == 0 && rest.size >= SHORTEST_NARROW_TEXT &&
                     10 * printable > 9 * rest.size && memchr(rest.bytes, '\n', rest.size);
    bool is_data =
        !nuls_end_lines && 100 * counts.nuls > counts.characters && 2 * counts.ascii < counts.characters;
    /* In random bytes, one unit in thirty-two is half of a surrogate pair. */
    return !is_narrow && !is_data && !(counts.faults > 1 && 100 * counts.faults > counts.characters);
}

#ifdef HAVE_ICONV
static size_t decode_iconv(struct recoder *recoder, struct slice in, bool ended)
{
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
            iconv(recoder->converter, done ? NULL : &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        decoded->count = decoded->capacity - room;
        if (fault == EINVAL && !ended)
            break;
        if (fault && fault != E2BIG && (left || from > tried)) {
            symbol_append(decoded, true, REPLACEMENT_CHARACTER);
            /* Some converters, such as CP949's, have already skipped the bad bytes. None of their bad bytes
             * is ASCII. */
            bool has_passed = recoder->unit == 1 && from > tried && (uint8_t)from[-1] >= 0x80 &&
                              (!left || (uint8_t)*from < 0x80);
            size_t skipped = has_passed ? 0 : size_min(recoder->unit, left);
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
    struct recoder *recoder = new_recoder(inner, decode_iconv);
    recoder->source.name = encoding;
    recoder->unit = unit_of(encoding);
    recoder->converter = open_converter("UTF-8", encoding);
    if (!recoder->converter) {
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
    struct recoder *recoder = new_recoder(inner, NULL);
    recode_knows(encoding, inner->error);
    source_fail(&recoder->source);
    return &recoder->source;
}

bool recode_knows(const char *encoding, struct error *error)
{
    return error_set(error, "this build cannot read %s: it has no iconv", encoding);
}
#endif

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
