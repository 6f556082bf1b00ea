/* The reader `segments`, which puts many threads on a compressed file whose seek points are known. A piece is
 * the part of a stretch that lies in one segment. A line that crosses its edge belongs to the piece in which
 * it starts. Like `windows`, it does not look for gaps, and leaves what it cannot load to the next reader. */
#include "base/limits.h"
#include "input/reader/reader.h"

/* Each thread holds a few pieces in memory, so they must not be large. */
#define LARGEST_SEGMENT_BYTES (8 * MIB)
#define OVERHANG (4 * KIB)

struct segments {
    struct reader reader;
    const struct read_request *request;
    uint64_t next;
    size_t count; /* how many pieces are wanted */
};

/* The next piece from an offset on. It is empty if there is none. */
static struct stretch piece_from(const struct read_request *request, uint64_t offset)
{
    struct stretch piece = stretches_from(request->stretches, offset);
    uint64_t start;
    uint64_t end = piece.start;
    if (piece.start < request->seek_points->size)
        seek_points_segment(request->seek_points, piece.start, &start, &end);
    piece.end = end < piece.end ? end : piece.end;
    return piece;
}

static struct reader *segments_open(const struct read_request *request, uint64_t *offset)
{
    size_t count = 0;
    if (!request->seek_points || !request->any_order || request->choose_cut || *offset)
        return NULL;
    for (struct stretch piece = piece_from(request, 0); piece.start < piece.end;
         piece = piece_from(request, piece.end), count++)
        if (piece.end - piece.start > LARGEST_SEGMENT_BYTES)
            return NULL;
    struct segments *segments = memory_resize(NULL, 1, sizeof *segments);
    *segments = (struct segments){{&reader_segments}, request, 0, count};
    return &segments->reader;
}

static enum claim segments_claim(struct reader *reader, struct piece *piece, bool flushes)
{
    (void)flushes;
    struct segments *segments = (struct segments *)reader;
    const struct read_request *request = segments->request;
    piece->claimed = piece_from(request, segments->next);
    if (piece->claimed.start >= piece->claimed.end)
        return CLAIM_END;
    segments->next = piece->claimed.end;
    piece->end = (uint64_t)((double)request->text->file->status.st_size * (double)segments->next /
                            (double)request->seek_points->size);
    piece->is_bulk = segments->count > 2;
    piece->chunk.first_line = piece->claimed.first_line;
    piece->chunk.unapplied = read_options_gaps(request->options);
    return CLAIM_PIECE;
}

/* Reads `more` bytes into the chunk's buffer, or up to the end. False on a fault. */
static bool read_more(struct source *text, struct chunk *chunk, size_t more)
{
    uint8_t *buffer = chunk_reserve(chunk, chunk->size + more);
    ssize_t count = 1;
    chunk->text = buffer;
    for (size_t end = chunk->size + more; buffer && chunk->size < end && count > 0;) {
        count = source_read(text, buffer + chunk->size, end - chunk->size);
        chunk->size += count > 0 ? (size_t)count : 0;
    }
    return buffer && count >= 0;
}

/* Loads a piece as whole lines. An edge that lies inside a stretch moves forward to just after the next line
 * end. */
static bool load_lines(const struct read_request *request, struct stretch claimed, struct source *text,
                       struct chunk *chunk)
{
    size_t size = (size_t)(claimed.end - claimed.start);
    bool ends_stretch = stretches_from(request->stretches, claimed.start).end == claimed.end;
    if (!read_more(text, chunk, size) || chunk->size < size)
        return false;
    size_t end = size;
    for (size_t from = size;
         !ends_stretch && (end = chunk_find_cut(chunk, chunk->text, from, chunk->size)) == SIZE_MAX;) {
        from = chunk->size;
        if (from - size > LARGEST_SEGMENT_BYTES || !read_more(text, chunk, from - size + OVERHANG))
            return false;
        end = chunk->size;
        ends_stretch = chunk->size == from;
    }
    size_t start = claimed.start == 0 || claimed.first_line
                       ? 0
                       : size_min(chunk_find_cut(chunk, chunk->text, 0, end), end);
    chunk->text += start;
    chunk->size = end - start;
    chunk->offset = claimed.start + start;
    return chunk->size <= request->options->line_limit;
}

static bool segments_load(struct piece *piece)
{
    const struct read_request *request = ((struct segments *)piece->reader)->request;
    struct error error;
    struct source *text = seek_points_open(request->seek_points, piece->claimed.start, &error);
    bool is_loaded = load_lines(request, piece->claimed, text, &piece->chunk);
    source_close(text);
    return is_loaded;
}

/* The text before a segment cannot be had cheaply. A stretch is made to start early enough not to need it. */
static enum look_back segments_look_back(const struct piece *piece, uint8_t *buffer, size_t capacity,
                                         struct slice *lines)
{
    (void)capacity;
    *lines = (struct slice){buffer, 0};
    return piece->claimed.start == 0 || piece->claimed.first_line || piece->chunk.size == 0
               ? LOOK_BACK_ALL
               : LOOK_BACK_FAILED;
}

static void segments_seek(struct reader *reader, uint64_t offset)
{
    source_pass(((struct segments *)reader)->request->text->source, offset);
}

const struct reader_kind reader_segments = {
    .open = segments_open,
    .claim = segments_claim,
    .load = segments_load,
    .look_back = segments_look_back,
    .seek = segments_seek,
};
