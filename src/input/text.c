#include "input/text.h"

#include "base/ascii.h"
#include "base/limits.h"
#include "input/archive/format.h"
#include "input/codec/decompress.h"
#include "input/codec/unpack.h"
#include "input/decode/recode.h"
#include "input/gap.h"
#include "regex/symbol.h"

#define JUDGED_BYTES (64 * KIB)
#define BINARY_JUDGED_BYTES (32 * KIB)
#define UTF16_JUDGED_BYTES (16 * KIB)

/* A text is binary if, holes aside, its start has a NUL, and over 1% of it is control bytes. */
static bool is_binary(struct slice start)
{
    size_t size = size_min(start.size, BINARY_JUDGED_BYTES);
    if (!memchr(start.bytes, 0, size))
        return false;
    size_t counted = 0;
    size_t controls = 0;
    bool has_nul = false;
    for (size_t at = 0; at < size;) {
        struct span hole = hole_find(start.bytes, at, start.size);
        for (; at < size_min(hole.start, size); at++, counted++) {
            uint8_t byte = start.bytes[at];
            has_nul |= byte == 0;
            controls += (byte < ' ' || byte == 0x7f) && !ascii_among(byte, "\t\n\r\f\b\033");
        }
        at = hole.end;
    }
    return has_nul && 100 * controls > counted;
}

bool text_has_strays(const struct text *text)
{
    struct slice start = source_ahead(text->source);
    bool ended = text->source->over;
    size_t size = size_min(start.size, JUDGED_BYTES);
    /* Unless the text ends here, its last character may be cut off. */
    for (size_t cut = 0; !ended && cut < 4 && size > 0 && start.bytes[size - 1] >= 0x80; cut++)
        if (!utf8_is_continuation(start.bytes[--size]))
            break;
    return !utf8_is_valid((struct slice){start.bytes, size});
}

/* Whether a pipe may have given a whole line, which waiting for more would hold back. */
static bool has_whole_line(struct slice start, uint8_t terminator)
{
    if (is_compressed(start))
        return true;
    const uint8_t *end = memchr(start.bytes, terminator, start.size);
    /* In UTF-16LE the LF byte is only half of its character, so the other half is waited for. */
    return end && !(end == start.bytes + start.size - 1 && start.size % 2 && start.size > 1 && end[-1] == 0 &&
                    start.bytes[0] != 0 && start.bytes[1] == 0);
}

static struct slice look_ahead(struct source *source, struct file_source *file, uint8_t terminator)
{
    struct slice start;
    while ((start = source_ahead(source)).size < JUDGED_BYTES &&
           file_source_extend(file, source, JUDGED_BYTES - start.size,
                              file->live && has_whole_line(start, terminator) ? 0 : -1) > 0)
        continue;
    return source_ahead(source);
}

static struct source *decode_utf16(struct text *text, bool big_endian, const struct text_rules *rules)
{
    return text->utf16 = recode_utf16(text->source, big_endian, rules->nuls == NULS_MAKE_HOLES);
}

static struct source *recode(struct text *text, struct slice start, const struct text_rules *rules)
{
    bool wide_mark = start.size >= 4 && (memcmp(start.bytes, "\xff\xfe\0\0", 4) == 0 ||
                                         memcmp(start.bytes, "\0\0\xfe\xff", 4) == 0);
    /* UTF-32LE's mark is UTF-16LE's and two NULs, but so is UTF-16LE's followed by a hole. */
    if (rules->decodes && wide_mark &&
        hole_find(start.bytes, 2, size_min(start.size, 2 + SHORTEST_HOLE)).start != 2)
        return recode_iconv(text->source, start.bytes[0] ? "UTF-32LE" : "UTF-32BE");
    start.size = size_min(start.size, UTF16_JUDGED_BYTES);
    if (rules->decodes && (slice_starts_with(start, "\xff\xfe") || slice_starts_with(start, "\xfe\xff")) &&
        could_be_utf16(start, start.bytes[0] == 0xfe, rules->terminator == 0))
        return decode_utf16(text, start.bytes[0] == 0xfe, rules);
    if (rules->encoding && !(rules->decodes && slice_starts_with(start, BYTE_ORDER_MARK)))
        return recode_iconv(text->source, rules->encoding);
    if (rules->unmarked_utf16 && memchr(start.bytes, 0, start.size))
        for (int big_endian = 0; big_endian < 2; big_endian++)
            if (looks_like_utf16(start, big_endian))
                return decode_utf16(text, big_endian, rules);
    return text->source;
}

/* Adds a decompressor for each layer of compression, and returns the start of what is inside. */
static struct slice unpack(struct text *text, struct slice start, const struct text_rules *rules)
{
    for (size_t depth = 0; is_compressed(start); depth++) {
        if (depth == LIMIT_COMPRESSION_DEPTH) {
            error_format(text->source->error, "compressed more than %d times over, which is the limit",
                         LIMIT_COMPRESSION_DEPTH);
            source_fail(text->source);
        } else {
            text->source = unpack_open(text->source, text->file, rules->threads);
        }
        start = look_ahead(text->source, text->file, rules->terminator);
    }
    return start;
}

struct source *text_unpack(struct source *raw, struct file_source *file, const struct text_rules *rules)
{
    struct text text = {raw, raw, file};
    unpack(&text, look_ahead(raw, file, rules->terminator), rules);
    return text.source;
}

/* After copytruncate, a writer that does not append leaves NULs where the old text was. There may be too few
 * to count as a hole, and this counts those. */
static size_t leading_nuls(struct slice start)
{
    size_t count = 0;
    while (count < size_min(start.size, SHORTEST_HOLE) && !start.bytes[count])
        count++;
    return count % SHORTEST_HOLE;
}

static bool open_lines(struct text *text, struct source *raw, struct file_source *file,
                       const struct text_rules *rules)
{
    *text = (struct text){
        .source = raw, .raw = raw, .file = file, .stored = raw == &file->source, .first_nul = NO_NUL};
    if (!rules->decodes && !rules->judges_binary && !rules->encoding)
        return true;
    struct slice start = look_ahead(raw, file, rules->terminator);
    if (raw->state == SOURCE_PAUSED && start.size < JUDGED_BYTES && !has_whole_line(start, rules->terminator))
        return false;
    if (rules->decodes)
        start = unpack(text, start, rules);
    text->is_archive = rules->decodes && archive_format_of(start);
    struct source *unpacked = text->source;
    text->source = recode(text, start, rules);
    text->is_recoded = text->source != unpacked;
    if (text->is_recoded)
        start = look_ahead(text->source, file, rules->terminator);
    text->stored = text->source == &file->source;

    size_t skipped = rules->skips_bom && slice_starts_with(start, BYTE_ORDER_MARK) ? BOM_BYTES
                     : file->is_new && rules->nuls == NULS_MAKE_HOLES              ? leading_nuls(start)
                                                                                   : 0;
    source_skip(text->source, skipped);
    text->skipped = text->stored ? skipped : 0;
    start = source_ahead(text->source);
    bool may_grow =
        (file->live || file->following) && !text->source->over && start.size < BINARY_JUDGED_BYTES;
    text->undecided = rules->judges_binary && may_grow ? rules : NULL;
    text->binary = rules->judges_binary && !text->undecided && is_binary(start);
    if (rules->crs && !file->live && !text->binary && !memchr(start.bytes, '\n', start.size) &&
        memchr(start.bytes, '\r', start.size)) {
        text->source = recode_crs(text->source);
        text->stored = false;
    }
    return true;
}

bool text_open(struct text *text, struct source *raw, struct file_source *file,
               const struct text_rules *rules)
{
    if (!open_lines(text, raw, file, rules))
        return false;
    if (rules->reads_json_records && !text->binary) {
        text->source = text->json_records = json_records_open(text->source, rules->records_key);
        text->stored = false;
        text->skipped = 0;
        text->undecided = NULL;
    }
    return true;
}

void text_take_origins(const struct text *text, const struct chunk *chunk, const struct simd *simd,
                       line_number_vec *origins)
{
    json_records_take_origins(text->json_records, simd->count_byte(chunk->text, chunk->size - 1, '\n') + 1,
                              origins);
}

bool text_judge_ahead(struct text *text, uint64_t offset)
{
    const size_t most = BINARY_JUDGED_BYTES + SHORTEST_HOLE;
    byte_vec *start = &text->start;
    while (text->undecided) {
        /* Any bytes that were read without passing through here were a hole. */
        size_t passed = size_within(offset - text->skipped, most);
        bytes_append_repeated(start, 0, passed - size_min(passed, start->count));
        struct slice ahead = source_ahead(text->source);
        size_t seen = size_min(start->count - passed, ahead.size);
        bytes_append(start, ahead.bytes + seen, size_min(ahead.size - seen, most - start->count));

        bool is_final = start->count == most || text->source->over;
        bool binary = is_binary(bytes_slice(start));
        if (is_final || (ahead.size && !(binary && text->undecided->waits_to_judge))) {
            text->binary = binary;
            text->undecided = is_final ? NULL : text->undecided;
            return true;
        }
        if (source_extend(text->source, JUDGED_BYTES) == SOURCE_PAUSED)
            return false;
    }
    return true;
}

bool text_has_narrow_lines(const struct text *text)
{
    return text->utf16 && recode_met_narrow_line(text->utf16);
}

void text_close(struct text *text)
{
    source_close_decoders(text->source, text->raw);
    vec_free(&text->start);
}
