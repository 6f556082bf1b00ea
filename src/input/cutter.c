#include "input/cutter.h"

#include "base/limits.h"

/* After a hole the reads start small again, so that many holes do not each put back a whole chunk. */
enum { FIRST_READ_AFTER_HOLE = 256 };

/* Returns 1 at the first byte after the NULs. */
static ssize_t pass_hole(struct cutter *cutter)
{
    for (;;) {
        if (cutter->stored && !source_ahead(cutter->source).size)
            cutter->offset += file_source_skip_sparse(cutter->stored);
        struct slice ahead = source_peek(cutter->source, 1);
        if (ahead.size == 0)
            return cutter->source->state;
        size_t zeroes = 0;
        while (ahead.size - zeroes >= 8 && !load_u64(ahead.bytes + zeroes))
            zeroes += 8;
        while (zeroes < ahead.size && !ahead.bytes[zeroes])
            zeroes++;
        source_skip(cutter->source, zeroes);
        cutter->offset += zeroes;
        cutter->in_hole = zeroes == ahead.size;
        if (!cutter->in_hole)
            return 1;
    }
}

/* What one call has read so far. */
struct cut {
    uint8_t *text;
    size_t size;
    size_t lines; /* the bytes that are whole lines */
};

static ssize_t give(struct cutter *cutter, struct chunk *chunk, const struct cut *cut, size_t size)
{
    source_unread(cutter->source, cut->text + size, cut->size - size);
    chunk->text = cut->text;
    chunk->size = size;
    chunk->offset = cutter->offset;
    chunk->binary = cutter->binary;
    cutter->offset += size;
    return 1;
}

static ssize_t stop_short(struct cutter *cutter, struct chunk *chunk, const struct cut *cut, ssize_t state)
{
    /* A half line that corrupt data stops in is still part of what could be read. */
    size_t size = state != SOURCE_PAUSED ? cut->size : cutter->flushes ? cut->lines : 0;
    cutter->held = cut->lines - size_min(size, cut->lines);
    if (size)
        return give(cutter, chunk, cut, size);
    source_unread(cutter->source, cut->text, cut->size);
    return state;
}

static ssize_t refuse(struct cutter *cutter, const char *cause)
{
    const char *unit = cutter->choose_cut ? "line or record" : "line";
    error_format(cutter->source->error, "the %s at byte %ju %s", unit, (uintmax_t)cutter->offset, cause);
    return SOURCE_FAILED;
}

static size_t next_read_size(struct cutter *cutter, const struct cut *cut)
{
    if (cutter->nul_is_binary && !cutter->file->live)
        return size_min(cutter->chunk_bytes,
                        GNU_BUFFER_BYTES - (cutter->offset + cut->size) % GNU_BUFFER_BYTES);
    size_t size =
        cutter->read_bytes ? size_min(cutter->read_bytes, cutter->chunk_bytes) : cutter->chunk_bytes;
    cutter->read_bytes = 2 * size;
    return size;
}

static void note_nuls(struct cutter *cutter, struct cut *cut, size_t from)
{
    if (cutter->nul_is_binary && !cutter->binary)
        cutter->binary =
            memchr(cut->text + from, 0, cut->size - from) ||
            (cutter->offset + from == 0 && cutter->stored && file_source_is_sparse(cutter->stored));
    if (!cutter->binary)
        return;
    cutter->in_hole =
        cutter->drops_nuls && cut->text[cut->size - 1] == 0 && !source_ahead(cutter->source).size;
    for (size_t i = from; i < cut->size; i++)
        cut->text[i] = cut->text[i] ? cut->text[i] : cutter->terminator;
}

/* Whether a chunk of this size is worth handing on: what was looked ahead at and the next read may as
 * well be one, unless that read could block. */
static bool is_enough(const struct cutter *cutter, const struct cut *cut)
{
    return cut->size >= cutter->chunk_bytes / 2 || cutter->in_hole ||
           (cutter->nul_is_binary ? !source_ahead(cutter->source).size : cutter->file->live);
}

static bool first_is_too_long(const struct cutter *cutter, const struct cut *cut, size_t usable)
{
    if (cut->size <= cutter->line_limit)
        return false;
    return !usable || line_after(cut->text, 0, usable, cutter->terminator) - 1 > cutter->line_limit;
}

ssize_t cutter_next(struct cutter *cutter, struct chunk *chunk)
{
    struct cut cut = {0};
    size_t usable = 0;
    /* With reads of no more than this, and a cut once there is this much, only a chunk's first line can
     * pass the limit. */
    size_t half_limit = size_max(cutter->line_limit / 2, 1);
    for (;;) {
        ssize_t count = cutter->in_hole ? pass_hole(cutter) : 1;
        if (count <= 0)
            return count;
        size_t wanted = size_min(next_read_size(cutter, &cut), half_limit);
        if (!(cut.text = chunk_reserve(chunk, cut.size + wanted)))
            return refuse(cutter, "does not fit in memory");
        count = source_read(cutter->source, cut.text + cut.size, wanted);
        if (count <= 0)
            return count == SOURCE_PAUSED && usable && !cutter->flushes
                       ? give(cutter, chunk, &cut, usable)
                       : stop_short(cutter, chunk, &cut, count);
        size_t from = cut.size;
        cut.size += (size_t)count;
        note_nuls(cutter, &cut, from);

        size_t rescanned = size_min(from, SHORTEST_HOLE);
        size_t hole = cutter->holes && !cutter->binary
                          ? text_find_hole(cut.text, from - rescanned, cut.size).start
                          : cut.size;
        if (hole < cut.size) {
            cutter->in_hole = true;
            cutter->read_bytes = FIRST_READ_AFTER_HOLE;
            give(cutter, chunk, &cut, hole);
            if (hole)
                return 1;
            cut = (struct cut){0};
            continue;
        }
        size_t lines = line_start(cut.text, from, cut.size, cutter->terminator);
        if (lines > from) {
            size_t chosen =
                cutter->choose_cut
                    ? cutter->choose_cut(cutter->context, (struct slice){cut.text, lines}, cut.lines)
                    : lines;
            usable = size_max(usable, chosen);
            cut.lines = lines;
        }
        if (first_is_too_long(cutter, &cut, usable))
            return refuse(cutter, "is longer than the limit; --line-limit=SIZE raises it");
        if (usable && (is_enough(cutter, &cut) || cut.size >= half_limit))
            return give(cutter, chunk, &cut, usable);
        cutter->in_hole = false;
    }
}
