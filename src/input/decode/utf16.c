/* Decoding UTF-16, and telling it from other text. */
#include "input/decode/recode.h"
#include "input/decode/recoder.h"
#include "input/gap.h"
#include "regex/symbol.h"

struct utf16_decoder {
    struct recoder recoder;
    bool big_endian, keeps_holes;
    size_t nuls;   /* how many U+0000 came just before */
    size_t narrow; /* bytes since the last ASCII character, if each is printable ASCII; else SIZE_MAX */
    bool met_narrow_line;
};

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
static void watch_for_narrow_line(struct utf16_decoder *utf16, const uint8_t *bytes, size_t length)
{
    enum { SHORTEST_NARROW_LINE = 7 };
    for (size_t i = 0; i < length; i++) {
        utf16->met_narrow_line |=
            bytes[i] == '\n' && utf16->narrow >= SHORTEST_NARROW_LINE && utf16->narrow != SIZE_MAX;
        utf16->narrow = is_printable(bytes[i]) ? size_add(utf16->narrow, 1) : SIZE_MAX;
    }
}

/* How many NULs to write for one more U+0000. Eight in a row were as many bytes as a hole needs, so they are
 * padded to that many NULs. */
static size_t nuls_for_next(struct utf16_decoder *utf16)
{
    enum { UNITS = SHORTEST_HOLE / 2 };
    utf16->nuls++;
    if (!utf16->keeps_holes || utf16->nuls < UNITS || utf16->nuls > SHORTEST_HOLE)
        return 1;
    return utf16->nuls == UNITS ? SHORTEST_HOLE - (UNITS - 1) : 0;
}

static size_t decode_utf16(struct recoder *recoder, struct slice in, bool ended)
{
    struct utf16_decoder *utf16 = (struct utf16_decoder *)recoder;
    vec_reserve(&recoder->decoded, 2 * in.size + SHORTEST_HOLE);
    uint8_t *out = recoder->decoded.items;
    size_t at = 0;
    uint32_t point;
    for (size_t length; (length = utf16_decode(in, at, utf16->big_endian, &point)); at += length) {
        if (point - 1 < 0x7f) {
            *out++ = (uint8_t)point;
            utf16->nuls = utf16->narrow = 0;
        } else if (point == 0) {
            size_t count = nuls_for_next(utf16);
            out = (uint8_t *)memset(out, 0, count) + count;
        } else {
            out += utf8_encode(symbol_is_surrogate(point) ? REPLACEMENT_CHARACTER : point, out);
            utf16->nuls = 0;
            watch_for_narrow_line(utf16, in.bytes + at, length);
        }
    }
    if (ended)
        watch_for_narrow_line(utf16, in.bytes + at, in.size - at);
    if (ended && at < in.size)
        out += utf8_encode(REPLACEMENT_CHARACTER, out);
    recoder->decoded.count = (size_t)(out - recoder->decoded.items);
    return ended ? in.size : at;
}

struct source *recode_utf16(struct source *inner, bool big_endian, bool keeps_holes)
{
    struct utf16_decoder *utf16 = recoder_new(inner, sizeof *utf16, decode_utf16);
    utf16->recoder.source.name = big_endian ? "UTF-16BE" : "UTF-16LE";
    utf16->big_endian = big_endian;
    utf16->keeps_holes = keeps_holes;
    return &utf16->recoder.source;
}

bool recode_met_narrow_line(const struct source *utf16)
{
    return ((const struct utf16_decoder *)utf16)->met_narrow_line;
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
