#include "input/codec/decompress.h"

#include "base/limits.h"
#include "input/codec/codec.h"

#define INPUT_BYTES (128 * KIB)

enum { LONGEST_MAGIC = 13 };

struct format {
    const char *name;
    size_t size;
    const char *magic;             /* `?` is any byte */
    const struct codec *codecs[2]; /* the first that loads is used */
    struct packing packing;
};

static const struct format formats[] = {
    {"gzip", 3, "\x1f\x8b\x08", {&codec_isal, &codec_zlib}, {split_gzip}},
    {"zstd", 4, "\x28\xb5\x2f\xfd", {&codec_zstd}, {split_zstd}},
    {"zstd", 4, "?\x2a\x4d\x18", {&codec_zstd}, {split_zstd}}, /* a skippable frame, as pzstd starts with */
    {"xz", 6, "\xfd\x37zXZ\0", {&codec_xz}, {split_xz, true}},
    {"bzip2", 10, "BZh?1AY&SY", {&codec_bzip2}, {split_bzip2, true}},
    {"bzip2", 10, "BZh?\x17rE8P\x90", {&codec_bzip2}}, /* with nothing in it */
    {"lz4", 4, "\x04\x22\x4d\x18", {&codec_lz4}, {split_lz4}},
    {"lz4", 4, "\x02\x21\x4c\x18", {&codec_legacy_lz4}},
    {"compress", 3, "\x1f\x9d?", {&codec_lzw}},
    /* lzma has no magic number. These match the usual properties, a dictionary of whole pages, and a size
     * that is unknown or under a terabyte. */
    {"lzma", 13, "]\0???\xff\xff\xff\xff\xff\xff\xff\xff", {&codec_lzma}},
    {"lzma", 13, "]\0\0???????\0\0\0", {&codec_lzma}},
};

/* An lzma dictionary's size is a power of 2, or one and a half times that. */
static bool has_lzma_dictionary(struct slice start)
{
    uint32_t size = (uint32_t)(load_u64(start.bytes) >> 8);
    return size >= 4 * KIB && size >> __builtin_ctz(size) <= 3;
}

/* The third byte of a .Z file has the widest code's width, and one flag. */
static bool has_lzw_width(struct slice start)
{
    return (start.bytes[2] & 0x7f) >= 9 && (start.bytes[2] & 0x7f) <= 16;
}

static const struct format *recognize(struct slice start)
{
    for (const struct format *format = formats; format < formats + COUNT_OF(formats); format++) {
        size_t i = 0;
        while (i < size_min(format->size, start.size) &&
               (format->magic[i] == '?' || (uint8_t)format->magic[i] == start.bytes[i]))
            i++;
        if (i == format->size && (format->codecs[0] != &codec_lzma || has_lzma_dictionary(start)) &&
            (format->codecs[0] != &codec_lzw || has_lzw_width(start)))
            return format;
    }
    return NULL;
}

bool is_compressed(struct slice start)
{
    return recognize(start) != NULL;
}

static const struct codec *load(const struct format *format, struct error *error)
{
    const struct codec *found = NULL;
    const char *missing = NULL;
    for (size_t i = 0; !found && i < COUNT_OF(format->codecs); i++) {
        const struct codec *codec = format->codecs[i];
        if (codec && codec->step && !codec->library) {
            found = codec;
        } else if (codec && codec->library) {
            missing = codec->library->file;
            found = library_load(codec->library) ? codec : NULL;
        }
    }
    if (!found && missing)
        error_format(error, "reading %s data needs %s, which could not be loaded", format->name, missing);
    else if (!found)
        error_format(error, "this build cannot read %s data", format->name);
    return found;
}

struct decompressor {
    struct source source;
    const struct format *format;
    const char *alias;         /* the name for errors, or NULL */
    const struct codec *codec; /* NULL between members */
    void *state;
    bool starved; /* the last step could do nothing with the input that it had */
    bool may_end, failed;
    bool is_resumed;                                                 /* it ends with its member */
    bool (*may_begin)(void *context, const struct packing *packing); /* or NULL */
    void *context;
};

static void end_member(struct source *source)
{
    struct decompressor *decompressor = (struct decompressor *)source;
    if (decompressor->codec && decompressor->codec->finish)
        decompressor->codec->finish(decompressor->state);
    free(decompressor->state);
    decompressor->state = NULL;
    decompressor->codec = NULL;
}

static ssize_t fail(struct decompressor *decompressor, const char *fault)
{
    error_format(decompressor->source.error, "%s: %s",
                 decompressor->alias ? decompressor->alias : decompressor->format->name, fault);
    decompressor->failed = true;
    return SOURCE_FAILED;
}

/* Returns 1 if a member has begun, and otherwise what a read would. Zeroes between members are padding, as
 * tapes and xz have. */
static ssize_t begin_member(struct decompressor *decompressor)
{
    struct source *inner = decompressor->source.inner;
    if (decompressor->is_resumed)
        return SOURCE_END;
    struct slice ahead = source_skip_nuls(inner);
    const struct format *format;
    while (!(format = recognize(ahead)) && ahead.size && ahead.size < LONGEST_MAGIC &&
           source_extend(inner, INPUT_BYTES) > 0)
        ahead = source_ahead(inner);
    if (!format && ahead.size < LONGEST_MAGIC && (ahead.size == 0 || inner->state != SOURCE_END))
        return inner->state;
    if (!format)
        return fail(decompressor, "other data follows the end, and was not searched");
    decompressor->format = format;
    const struct codec *codec = load(format, inner->error);
    if (!codec)
        return SOURCE_FAILED;
    if (decompressor->may_begin && !decompressor->may_begin(decompressor->context, &format->packing))
        return SOURCE_PAUSED;
    decompressor->state = memory_zeroed(1, codec->state_size);
    if (!codec->start(decompressor->state))
        return fail(decompressor, CODEC_NO_MEMORY);
    decompressor->codec = codec;
    return 1;
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct decompressor *decompressor = (struct decompressor *)source;
    struct source *inner = source->inner;
    struct codec_buffers buffers = {.out = bytes, .room = size_min(capacity, GIB)};
    while (!decompressor->failed) {
        ssize_t state = decompressor->codec ? 1 : begin_member(decompressor);
        if (!decompressor->codec)
            return state;
        /* The library may still hold output when it has used all its input, so it is called again before more
         * is read. But only once, since zstd takes repeated calls with nothing new for an error. */
        if (decompressor->starved && (state = source_extend(inner, INPUT_BYTES)) <= 0)
            return state == SOURCE_END && !decompressor->may_end ? fail(decompressor, "the data is cut short")
                                                                 : state;
        const char *fault;
        struct slice ahead = buffers.in = source_ahead(inner);
        enum codec_result result = decompressor->codec->step(decompressor->state, &buffers, &fault);
        source_skip(inner, ahead.size - buffers.in.size);
        if (result == CODEC_FAILED)
            fail(decompressor, fault);
        if (result == CODEC_MEMBER_END)
            end_member(source);
        decompressor->may_end = result == CODEC_MAY_END;
        decompressor->starved =
            result <= CODEC_MAY_END && buffers.out == bytes && buffers.in.size == ahead.size;
        if (buffers.out > bytes)
            return buffers.out - bytes;
    }
    return SOURCE_FAILED;
}

struct source *decompress_open(struct source *inner)
{
    return decompress_open_as(inner, NULL);
}

struct source *decompress_open_as(struct source *inner, const char *name)
{
    const struct format *format = recognize(source_ahead(inner));
    if (!format)
        return inner;
    struct decompressor *decompressor = source_new_decoder(inner, sizeof *decompressor, fetch);
    decompressor->source.close = end_member;
    decompressor->source.name = name ? name : format->name;
    decompressor->alias = name;
    decompressor->format = format;
    return &decompressor->source;
}

struct source *decompress_resume_gzip(struct source *inner, unsigned used_bits, struct slice window)
{
    struct decompressor *decompressor = source_new_decoder(inner, sizeof *decompressor, fetch);
    decompressor->source.close = end_member;
    decompressor->format = recognize(slice_of("\x1f\x8b\x08"));
    decompressor->is_resumed = true;
    const struct codec *codec = decompressor->codec = load(decompressor->format, inner->error);
    struct slice first = source_peek(inner, 1);
    decompressor->state = codec ? memory_zeroed(1, codec->state_size) : NULL;
    decompressor->failed =
        !codec || !first.size ||
        !codec->resume(decompressor->state, window, first.bytes[0] >> used_bits, 8 - used_bits);
    source_skip(inner, size_min(first.size, 1));
    return &decompressor->source;
}

void decompress_ask_before_members(struct source *decompressor,
                                   bool (*may_begin)(void *context, const struct packing *packing),
                                   void *context)
{
    ((struct decompressor *)decompressor)->may_begin = may_begin;
    ((struct decompressor *)decompressor)->context = context;
}
