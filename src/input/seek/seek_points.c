#include "input/seek/seek_points.h"

#include "base/limits.h"
#include "input/codec/decompress.h"
#include "input/file.h"

/* Usually only part of a segment is wanted. */
#define PACKED_READ_BYTES (32 * KIB)

struct file_range {
    struct source source;
    int descriptor;
    uint64_t position;
};

static ssize_t fetch_range(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct file_range *range = (struct file_range *)source;
    ssize_t count =
        file_read_at(range->descriptor, bytes, size_min(capacity, PACKED_READ_BYTES), range->position);
    range->position += count > 0 ? (uint64_t)count : 0;
    return count;
}

static struct source *open_range(int descriptor, uint64_t position, struct error *error)
{
    struct file_range *range = memory_resize(NULL, 1, sizeof *range);
    *range = (struct file_range){{fetch_range, .error = error, .is_allocated = true}, descriptor, position};
    source_peek(&range->source, 1);
    return &range->source;
}

/* A source of these bytes, which takes ownership of them. */
static struct source *open_bytes(byte_vec bytes, struct error *error)
{
    struct source *source = memory_resize(NULL, 1, sizeof *source);
    *source = (struct source){
        .error = error, .ahead = bytes, .state = SOURCE_END, .is_allocated = true, .over = true};
    return source;
}

/* The decompressed source; or NULL, having closed it, if it is not compressed. */
static struct source *unpacked(struct source *packed)
{
    struct source *text = decompress_open(packed);
    if (text == packed)
        source_close(packed);
    return text == packed ? NULL : text;
}

struct source *seek_point_resume(const struct seek_point *point, int descriptor, struct slice window,
                                 struct error *error)
{
    return decompress_resume_gzip(open_range(descriptor, point->position, error), point->bit, window);
}

/* The text from a point on, at least to the end of its member or block. NULL if it cannot be opened. */
static struct source *open_point(const struct seek_points *points, const struct seek_point *point,
                                 struct error *error)
{
    byte_vec note = {0};
    struct split_place place = {point->position, point->bit};
    if (point->kind == SEEK_MEMBER)
        return unpacked(open_range(points->descriptor, point->position, error));
    bool has_note = points->read_note(points->context, point, &note);
    if (point->kind == SEEK_BLOCK && has_note && note.count == sizeof place.head) {
        memcpy(place.head, note.items, sizeof place.head);
        note.count = split_cut_again(points->descriptor, &place, &note) ? note.count : 0;
        return unpacked(open_bytes(note, error));
    }
    note.count *= has_note && point->kind == SEEK_DEFLATE;
    struct source *window = unpacked(open_bytes(note, error));
    struct source *text = window && source_peek(window, DEFLATE_WINDOW_BYTES).size == DEFLATE_WINDOW_BYTES
                              ? seek_point_resume(point, points->descriptor, source_ahead(window), error)
                              : NULL;
    source_close(window);
    return text;
}

static const struct seek_point *point_before(const struct seek_points *points, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = points->all.count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(points->all.items[middle].offset <= offset + points->bom_size ? &low : &high) = middle;
    }
    return &points->all.items[low];
}

void seek_points_segment(const struct seek_points *points, uint64_t offset, uint64_t *start, uint64_t *end)
{
    const struct seek_point *point = point_before(points, offset);
    *start = point->offset > points->bom_size ? point->offset - points->bom_size : 0;
    *end = point == &vec_last(&points->all) ? points->size : point[1].offset - points->bom_size;
}

struct seeker {
    struct source source; /* its `inner` is the ordinary source, or NULL */
    const struct seek_points *points;
    uint64_t offset, inner_offset;
    enum { READS_INNER, READS_SEGMENTS, HAS_GIVEN_UP } state;
    struct source *segment; /* the open segment, which stands at `offset`; or NULL */
    struct error segment_error;
};

static void close_segment(struct source *source)
{
    struct seeker *seeker = (struct seeker *)source;
    source_close(seeker->segment);
    seeker->segment = NULL;
}

/* Reads from the current segment, and opens the next when that ends. */
static ssize_t read_segments(struct seeker *seeker, uint8_t *bytes, size_t capacity)
{
    const struct seek_points *points = seeker->points;
    if (seeker->offset >= points->size)
        return SOURCE_END;
    ssize_t count = seeker->segment ? source_read(seeker->segment, bytes, capacity) : SOURCE_END;
    if (count > 0)
        return count;
    const struct seek_point *point = point_before(points, seeker->offset);
    close_segment(&seeker->source);
    seeker->segment = open_point(points, point, &seeker->segment_error);
    count = seeker->segment && source_pass(seeker->segment, seeker->offset + points->bom_size - point->offset)
                ? source_read(seeker->segment, bytes, capacity)
                : SOURCE_FAILED;
    return count > 0 ? count : SOURCE_FAILED;
}

static ssize_t fetch(struct source *source, uint8_t *bytes, size_t capacity)
{
    struct seeker *seeker = (struct seeker *)source;
    ssize_t count = seeker->state == READS_SEGMENTS ? read_segments(seeker, bytes, capacity) : SOURCE_FAILED;
    if (count == SOURCE_FAILED && source->inner) {
        seeker->state = seeker->state == READS_INNER ? READS_INNER : HAS_GIVEN_UP;
        count = source_pass(source->inner, seeker->offset - seeker->inner_offset)
                    ? source_read(source->inner, bytes, capacity)
                    : source->inner->state;
        seeker->inner_offset = seeker->offset + (count > 0 ? (uint64_t)count : 0);
    }
    seeker->offset += count > 0 ? (uint64_t)count : 0;
    return count;
}

static uint64_t skip_unread(struct source *source, uint64_t most)
{
    struct seeker *seeker = (struct seeker *)source;
    uint64_t start;
    uint64_t end;
    seek_points_segment(seeker->points, seeker->offset + most, &start, &end);
    if (start <= seeker->offset || seeker->state == HAS_GIVEN_UP)
        return 0;
    close_segment(source);
    seeker->state = READS_SEGMENTS;
    seeker->offset += most;
    return most;
}

struct source *seek_points_open(const struct seek_points *points, uint64_t offset, struct error *error)
{
    struct seeker *seeker = memory_resize(NULL, 1, sizeof *seeker);
    *seeker = (struct seeker){{fetch, close_segment, .error = error, .is_allocated = true},
                              points,
                              offset,
                              .state = READS_SEGMENTS};
    return &seeker->source;
}

struct source *seek_points_wrap(const struct seek_points *points, struct source *text)
{
    struct seeker *seeker = source_new_decoder(text, sizeof *seeker, fetch);
    seeker->source.close = close_segment;
    seeker->source.skip_unread = skip_unread;
    seeker->points = points;
    return &seeker->source;
}
