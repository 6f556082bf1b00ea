/* Finding the seek points of a gzip file. Only zlib can stop between deflate blocks, so it does the unpacking
 * here. */
#include "input/seek/find_points.h"

#include "base/library.h"
#include "base/limits.h"

#ifdef HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(inflateInit2_) X(inflate) X(inflateReset) X(inflateEnd) X(inflateGetDictionary) \
    X(deflateInit2_) X(deflate) X(deflateEnd)
/* clang-format on */
LIBRARY(zlib, "libz.so.1", FUNCTIONS);

enum { GZIP_WRAPPER = 16, SPARE_BITS = 7, IN_LAST_BLOCK = 64, BETWEEN_BLOCKS = 128 };

struct gzip_scan {
    struct source source;
    struct file_source *file;
    struct point_finder *finder;
    z_stream stream;
    bool is_in_member;
    uint64_t offset;
    struct seek_point last;
};

static uint64_t position_of(const struct gzip_scan *scan)
{
    return scan->file->position - source_ahead(&scan->file->source).size;
}

/* Zeroes the bytes of a window that the text after it never refers to. In logs that is most of them, and the
 * window then packs far smaller.
 *
 * To find them, the text after the point is unpacked twice, with two made-up windows. Those differ at every
 * position, and their two bytes there spell out that position. So wherever the two outputs differ, the byte
 * was copied from the window, and says from where. */
static void clear_unused(const struct gzip_scan *scan, const struct seek_point *point, uint8_t *window)
{
    enum { SIZE = DEFLATE_WINDOW_BYTES };
    struct error error;
    struct source *texts[2];
    uint8_t *marks = memory_zeroed(2, SIZE);
    for (size_t i = 0; i < SIZE; i++) {
        marks[i] = (uint8_t)i;
        marks[SIZE + i] = (uint8_t)(i >> 8 | (~i & 0x80));
    }
    for (size_t i = 0; i < 2; i++)
        texts[i] =
            seek_point_resume(point, scan->file->descriptor, (struct slice){marks + i * SIZE, SIZE}, &error);
    for (size_t i = 0; i < 2; i++)
        while (source_ahead(texts[i]).size < SIZE && source_extend(texts[i], SIZE) > 0)
            continue;
    struct slice low = source_ahead(texts[0]);
    struct slice high = source_ahead(texts[1]);
    bool is_known = low.size == high.size && (low.size >= SIZE || texts[0]->state == SOURCE_END);
    memset(marks, 0, SIZE);
    for (size_t i = 0; is_known && i < low.size; i++)
        marks[(high.bytes[i] & 0x7f) << 8 | low.bytes[i]] |= low.bytes[i] != high.bytes[i];
    for (size_t i = 0; is_known && i < SIZE; i++)
        window[i] = marks[i] ? window[i] : 0;
    source_close(texts[0]);
    source_close(texts[1]);
    free(marks);
}

static void add_deflate_point(struct gzip_scan *scan)
{
    enum { SIZE = DEFLATE_WINDOW_BYTES, QUICK_LEVEL = 3, MEMORY_LEVEL = 8 };
    unsigned spare = (unsigned)scan->stream.data_type & SPARE_BITS;
    struct seek_point point = {scan->offset, position_of(scan) - (spare > 0), (8 - spare) % 8, SEEK_DEFLATE};
    uint8_t *window = memory_zeroed(3, SIZE);
    uInt size = 0;
    zlib.inflateGetDictionary(&scan->stream, window, &size);
    memmove(window + SIZE - size, window, size);
    memset(window, 0, SIZE - size);
    clear_unused(scan, &point, window);
    z_stream packer = {window, SIZE, .next_out = window + SIZE, .avail_out = 2 * SIZE};
    if (zlib.deflateInit2_(&packer, QUICK_LEVEL, Z_DEFLATED, GZIP_WRAPPER + MAX_WBITS, MEMORY_LEVEL,
                           Z_DEFAULT_STRATEGY, ZLIB_VERSION, sizeof packer) == Z_OK &&
        zlib.deflate(&packer, Z_FINISH) == Z_STREAM_END)
        scan->finder->add(scan->finder->context, scan->last = point,
                          (struct slice){window + SIZE, packer.total_out});
    zlib.deflateEnd(&packer);
    free(window);
}

/* False at the end of the file. Unpacking from a SEEK_DEFLATE point stops at the end of its member, so the
 * next member then needs a point. */
static bool begin_member(struct gzip_scan *scan)
{
    if (source_skip_nuls(&scan->file->source).size == 0)
        return false;
    if (position_of(scan) == 0 || scan->last.kind == SEEK_DEFLATE ||
        scan->offset - scan->last.offset >= scan->finder->spacing)
        scan->finder->add(scan->finder->context,
                          scan->last = (struct seek_point){scan->offset, position_of(scan)}, slice_of(""));
    zlib.inflateReset(&scan->stream);
    return scan->is_in_member = true;
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct gzip_scan *scan = (struct gzip_scan *)source;
    z_stream *stream = &scan->stream;
    stream->next_out = bytes;
    stream->avail_out = (uInt)size_min(capacity, GIB);
    while (stream->avail_out && !scan->finder->has_failed && (scan->is_in_member || begin_member(scan))) {
        struct slice ahead = source_peek(source->inner, 1);
        const uint8_t *made_before = stream->next_out;
        stream->next_in = ahead.bytes;
        stream->avail_in = (uInt)ahead.size;
        int result = zlib.inflate(stream, Z_BLOCK);
        source_skip(source->inner, ahead.size - stream->avail_in);
        scan->offset += (size_t)(stream->next_out - made_before);
        scan->is_in_member = result != Z_STREAM_END;
        scan->finder->has_failed = result != Z_OK && result != Z_STREAM_END;
        if (result == Z_OK && (stream->data_type & (BETWEEN_BLOCKS | IN_LAST_BLOCK)) == BETWEEN_BLOCKS &&
            scan->offset - scan->last.offset >= scan->finder->spacing)
            add_deflate_point(scan);
    }
    return stream->next_out - bytes;
}

static void close_scan(struct source *source)
{
    zlib.inflateEnd(&((struct gzip_scan *)source)->stream);
}

struct source *find_gzip_points(struct file_source *file, struct point_finder *finder)
{
    if (!slice_starts_with(source_peek(&file->source, 3), "\x1f\x8b\x08") || !library_load(&zlib_library))
        return NULL;
    struct gzip_scan *scan = source_new_decoder(&file->source, sizeof *scan, fetch);
    scan->source.close = close_scan;
    scan->file = file;
    scan->finder = finder;
    if (zlib.inflateInit2_(&scan->stream, GZIP_WRAPPER + MAX_WBITS, ZLIB_VERSION, sizeof(z_stream)) != Z_OK)
        memory_exhausted();
    return &scan->source;
}
#else
struct source *find_gzip_points(struct file_source *file, struct point_finder *finder)
{
    (void)file, (void)finder;
    return NULL;
}
#endif
