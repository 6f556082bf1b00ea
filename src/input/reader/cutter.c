/* The reader `cutter`, which copes with any source. It reads in order, and cuts off one chunk after another.
 * It drops gaps, and turns a binary file's NULs into line ends. If there is an error, the lines before it are
 * given first. */
#include "base/clock.h"
#include "base/limits.h"
#include "input/reader/reader.h"

/* GNU grep reads buffers of this size, and a NUL makes the whole of its buffer binary. */
#define GNU_BUFFER_BYTES (96 * KIB)

/* What is read past a gap must be put back. So after a gap the reads start small again, in case more
 * follow. */
enum { FIRST_READ_AFTER_GAP = 256 };

struct cutter {
    struct reader reader;
    const struct read_request *request;
    struct source *source;
    struct file_source *stored; /* NULL unless the source is the file's own bytes */
    bool live;
    uint8_t terminator;
    enum nul_rule nuls;
    struct gap_rules gaps;
    size_t chunk_bytes, line_limit;

    uint64_t offset;   /* of the next chunk */
    size_t read_bytes; /* the size of the next read; 0 for that of a chunk */
    bool binary;
    bool in_hole;                 /* the source is in a run of NULs that is being dropped */
    bool holds_lines;             /* whole lines were put back at the last pause */
    uint8_t behind[CHUNK_BEHIND]; /* the last bytes that were given out, at the array's end */
    size_t behind_size;
    size_t begun;         /* the `begun` of the next chunk */
    uint64_t stretch_end; /* the end of the stretch that an index wants read */
};

static struct reader *cutter_open(const struct read_request *request, uint64_t *offset)
{
    const struct text *text = request->text;
    const struct read_options *options = request->options;
    struct cutter *cutter = memory_resize(NULL, 1, sizeof *cutter);
    *cutter = (struct cutter){
        .reader = {&reader_cutter},
        .request = request,
        .source = text->source,
        .stored = text->stored ? text->file : NULL,
        .live = text->file->live,
        .terminator = options->rules.terminator,
        .nuls = options->rules.nuls,
        .gaps = read_options_gaps(options),
        .chunk_bytes = options->chunk_bytes,
        .line_limit = options->line_limit,
        .offset = *offset,
        .binary = text->binary,
    };
    return &cutter->reader;
}

/* Skips a hole. Returns 1 at the first byte after it, and otherwise what a read of the source did. */
static ssize_t pass_hole(struct cutter *cutter)
{
    for (;;) {
        if (cutter->source->skip_hole && !source_ahead(cutter->source).size)
            cutter->offset += cutter->source->skip_hole(cutter->source);
        struct slice ahead = source_peek(cutter->source, 1);
        if (ahead.size == 0)
            return cutter->source->state;
        size_t zeroes = end_of_nuls(ahead.bytes, 0, ahead.size);
        source_skip(cutter->source, zeroes);
        cutter->offset += zeroes;
        cutter->in_hole = zeroes == ahead.size;
        if (!cutter->in_hole)
            return 1;
    }
}

/* The chunk that is being read. */
struct cut {
    uint8_t *text;
    size_t size;
    size_t lines;          /* how many of the bytes are whole lines */
    size_t checked;        /* how many have been searched for a place to cut */
    size_t usable, begun;  /* the place that was found, as in `struct cut_place` */
    int64_t checking_time; /* how long the last search took, under `cuts_afresh` */
    bool is_at_break;      /* a new header follows the place, so more lines would not move it */
    bool flushes;
};

static void describe(const struct cutter *cutter, const struct cut *cut, size_t size, struct chunk *chunk)
{
    chunk->text = cut->text;
    chunk->size = size;
    chunk->offset = cutter->offset;
    chunk->binary = cutter->binary;
    chunk->begun = cutter->begun;
    chunk->behind = cutter->behind_size;
    memcpy(cut->text - chunk->behind, cutter->behind + CHUNK_BEHIND - chunk->behind, chunk->behind);
}

/* Makes the first `size` bytes the chunk, and puts the rest back. */
static ssize_t give(struct cutter *cutter, struct chunk *chunk, const struct cut *cut, size_t size)
{
    source_unread(cutter->source, cut->text + size, cut->size - size);
    describe(cutter, cut, size, chunk);
    cutter->offset += size;
    cutter->begun = 0;
    if (cutter->request->keeps_behind) {
        cutter->behind_size = size_min(cutter->behind_size + size, CHUNK_BEHIND);
        memcpy(cutter->behind, cut->text + size - CHUNK_BEHIND, CHUNK_BEHIND);
    }
    return 1;
}

static ssize_t give_usable(struct cutter *cutter, struct chunk *chunk, const struct cut *cut)
{
    chunk->ahead = cut->checked - cut->usable;
    give(cutter, chunk, cut, cut->usable);
    cutter->begun = cut->begun;
    return 1;
}

/* Asks how much of the first `size` bytes is whole rows. `is_last` says that the text ends with them. */
static struct row_limit limit_rows(const struct cutter *cutter, const struct cut *cut, size_t size,
                                   bool is_last)
{
    const struct read_request *request = cutter->request;
    struct chunk lines = {.terminator = cutter->terminator, .is_last = is_last};
    if (!request->limit_rows || size == 0)
        return (struct row_limit){size};
    describe(cutter, cut, size, &lines);
    return request->limit_rows(request->context, &lines);
}

/* Gives the text before a gap. A byte-order mark is skipped at once; a hole is left for later, since its end
 * may not have been read. */
static void give_before_gap(struct cutter *cutter, struct chunk *chunk, const struct cut *cut, size_t gap)
{
    struct row_limit rows = limit_rows(cutter, cut, gap, false);
    give(cutter, chunk, cut, rows.is_break ? rows.size : gap);
    if (rows.is_break)
        return;
    cutter->read_bytes = FIRST_READ_AFTER_GAP;
    cutter->in_hole = cut->text[gap] == 0;
    if (!cutter->in_hole) {
        source_skip(cutter->source, BOM_BYTES);
        cutter->offset += BOM_BYTES;
    }
}

/* Gives what can be given when the source has ended, failed or paused, as `state` says. */
static ssize_t stop_short(struct cutter *cutter, struct chunk *chunk, const struct cut *cut, ssize_t state)
{
    /* If corrupt data stops in the middle of a line, that half line is still searched. */
    size_t size = state != SOURCE_PAUSED ? cut->size : cut->flushes ? cut->lines : 0;
    struct row_limit rows = limit_rows(cutter, cut, size, state == SOURCE_END);
    size = rows.is_break ? rows.size : size;
    cutter->holds_lines = cut->lines > size;
    chunk->is_last = state == SOURCE_END && !rows.is_break;
    if (size)
        return give(cutter, chunk, cut, size);
    source_unread(cutter->source, cut->text, cut->size);
    return state;
}

static ssize_t refuse(struct cutter *cutter, const char *cause)
{
    const char *unit = cutter->request->unit ? cutter->request->unit : "line";
    error_format(cutter->source->error, "the %s at byte %ju %s", unit, (uintmax_t)cutter->offset, cause);
    return SOURCE_FAILED;
}

static size_t next_read_size(struct cutter *cutter, const struct cut *cut)
{
    if (cutter->nuls == NULS_MAKE_BINARY && !cutter->live)
        return size_within(GNU_BUFFER_BYTES - (cutter->offset + cut->size) % GNU_BUFFER_BYTES,
                           cutter->chunk_bytes);
    size_t size =
        cutter->read_bytes ? size_min(cutter->read_bytes, cutter->chunk_bytes) : cutter->chunk_bytes;
    cutter->read_bytes = 2 * size;
    uint64_t reached = cutter->offset + cut->size;
    /* Text past the stretch is read only to finish a record or a match, and so in small steps. */
    return size_within(
        reached < cutter->stretch_end ? cutter->stretch_end - reached : size_max(cut->size, 4 * KIB), size);
}

/* Checks the bytes from `from` on for NULs that make the file binary. If it is binary, turns its NULs into
 * terminators. */
static void note_nuls(struct cutter *cutter, struct cut *cut, size_t from)
{
    struct text *text = cutter->request->text;
    if (text->binary && !cutter->binary)
        from = 0;
    if (cutter->nuls != NULS_MAKE_BINARY)
        cutter->binary = text->binary;
    else if (!cutter->binary)
        cutter->binary =
            memchr(cut->text + from, 0, cut->size - from) ||
            (cutter->offset + from == 0 && cutter->stored && file_source_is_sparse(cutter->stored));
    if (!cutter->binary)
        return;
    const uint8_t *nul = text->first_nul == NO_NUL ? memchr(cut->text + from, 0, cut->size - from) : NULL;
    if (nul)
        text->first_nul = cutter->offset + (size_t)(nul - cut->text);
    cutter->in_hole = cutter->request->drops_empty_lines && cut->text[cut->size - 1] == 0 &&
                      !source_ahead(cutter->source).size;
    for (size_t i = from; i < cut->size; i++)
        cut->text[i] = cut->text[i] ? cut->text[i] : cutter->terminator;
}

/* Whether to give a chunk now. A short read is usually just what had been looked ahead at, and is better
 * joined to the next. But not if that could block, or would cross the edge of one of GNU grep's buffers. */
static bool is_enough(const struct cutter *cutter, const struct cut *cut)
{
    return cut->size >= cutter->chunk_bytes / 2 || cutter->in_hole ||
           cutter->offset + cut->size >= cutter->stretch_end ||
           (cutter->nuls == NULS_MAKE_BINARY ? !source_ahead(cutter->source).size : cutter->live);
}

static bool first_is_too_long(const struct cutter *cutter, const struct cut *cut)
{
    if (cut->size <= cutter->line_limit)
        return false;
    return !cut->usable || line_after(cut->text, 0, cut->usable, cutter->terminator) - 1 > cutter->line_limit;
}

static void look_for_cut(const struct cutter *cutter, struct cut *cut)
{
    const struct read_request *request = cutter->request;
    if (cut->checked == cut->lines)
        return;
    struct chunk lines = {.terminator = cutter->terminator};
    int64_t began = request->cuts_afresh ? clock_nanoseconds() : 0;
    struct row_limit rows = limit_rows(cutter, cut, cut->lines, false);
    describe(cutter, cut, rows.size, &lines);
    struct cut_place place = request->choose_cut && rows.size && !rows.is_break
                                 ? request->choose_cut(request->context, &lines, cut->checked)
                                 : (struct cut_place){rows.size};
    cut->is_at_break = rows.is_break;
    if (place.at > cut->usable) {
        cut->usable = place.at;
        cut->begun = place.begun;
    }
    cut->checked = cut->lines;
    cut->checking_time = request->cuts_afresh ? clock_nanoseconds() - began : 0;
}

/* Under `cuts_afresh`, each search for a cut reads all the lines again. So the next is put off until the
 * lines have doubled, which keeps the time linear. But lines from a pipe must not be held back, so the pipe
 * is waited for only about as long as a few searches take. */
static bool is_time_to_look(const struct cutter *cutter, const struct cut *cut)
{
    enum { LOOKS_OF_A_WAIT = 4 };
    if (!cutter->request->cuts_afresh || cut->size > cutter->line_limit || cut->usable)
        return true;
    if (!is_enough(cutter, cut))
        return false;
    if (cut->lines >= 2 * cut->checked)
        return true;
    int idle_after =
        (int)size_min((size_t)(LOOKS_OF_A_WAIT * cut->checking_time / MILLISECOND), SECOND / MILLISECOND);
    return cutter->live && !source_ahead(cutter->source).size &&
           file_source_extend(cutter->request->text->file, cutter->source, cutter->chunk_bytes, idle_after) ==
               SOURCE_PAUSED;
}

/* Returns 1 if there is a chunk, and otherwise what a read of the source did. */
static ssize_t cut_chunk(struct cutter *cutter, struct chunk *chunk, bool flushes)
{
    struct cut cut = {.flushes = flushes};
    /* No read is larger than this, and a cut is made once there is this much. So only a chunk's first line
     * can pass the limit. */
    size_t half_limit = size_max(cutter->line_limit / 2, 1);
    for (;;) {
        ssize_t count = cutter->in_hole ? pass_hole(cutter) : 1;
        if (count <= 0)
            return count;
        size_t wanted = size_min(next_read_size(cutter, &cut), half_limit);
        if (!(cut.text = chunk_reserve(chunk, cut.size + wanted)))
            return refuse(cutter, "does not fit in memory");
        count = text_judge_ahead(cutter->request->text, cutter->offset + cut.size)
                    ? source_read(cutter->source, cut.text + cut.size, wanted)
                    : SOURCE_PAUSED;
        if (count == SOURCE_PAUSED)
            look_for_cut(cutter, &cut);
        if (count <= 0)
            return count == SOURCE_PAUSED && cut.usable && !flushes ? give_usable(cutter, chunk, &cut)
                                                                    : stop_short(cutter, chunk, &cut, count);
        size_t from = cut.size;
        cut.size += (size_t)count;
        note_nuls(cutter, &cut, from);

        size_t rescanned = size_min(from, SHORTEST_HOLE);
        size_t gap = cutter->binary
                         ? cut.size
                         : gap_find(&cutter->gaps, cut.text, (struct span){from - rescanned, cut.size});
        if (gap < cut.size) {
            give_before_gap(cutter, chunk, &cut, gap);
            if (gap)
                return 1;
            cut = (struct cut){.flushes = flushes};
            continue;
        }
        size_t lines = line_start(cut.text, from, cut.size, cutter->terminator);
        cut.lines = lines > from ? lines : cut.lines;
        if (cut.checked < cut.lines && is_time_to_look(cutter, &cut))
            look_for_cut(cutter, &cut);
        if (first_is_too_long(cutter, &cut))
            return refuse(cutter, "is longer than the limit; --line-limit=SIZE raises it");
        if (cut.usable && (is_enough(cutter, &cut) || cut.size >= half_limit || cut.is_at_break))
            return give_usable(cutter, chunk, &cut);
        cutter->in_hole = false;
    }
}

/* Skips to the next stretch that is wanted. Each chunk ends with a whole unit, so the reading may go on from
 * anywhere, unless it is inside a match. False if nothing more is wanted. */
static bool skip_unwanted(struct cutter *cutter, struct chunk *chunk)
{
    struct stretch stretch = stretches_from(cutter->request->stretches, cutter->offset);
    cutter->stretch_end = stretch.end;
    if (stretch.start == cutter->offset || cutter->begun)
        return true;
    if (stretch.start == UINT64_MAX || !source_pass(cutter->source, stretch.start - cutter->offset))
        return false;
    cutter->offset = stretch.start;
    cutter->in_hole = false;
    chunk->first_line = stretch.first_line;
    return true;
}

static enum claim cutter_claim(struct reader *reader, struct piece *piece, bool flushes)
{
    struct cutter *cutter = (struct cutter *)reader;
    const struct chunk *chunk = &piece->chunk;
    if (!skip_unwanted(cutter, &piece->chunk))
        return CLAIM_END;
    ssize_t result = cut_chunk(cutter, &piece->chunk, flushes);
    if (result <= 0)
        return result != SOURCE_PAUSED ? CLAIM_END : cutter->holds_lines ? CLAIM_HOLDING : CLAIM_PAUSED;
    piece->end = cutter->request->text->file->position;
    piece->is_bulk = chunk->offset > 2 * cutter->chunk_bytes && chunk->size > cutter->chunk_bytes / 16;
    return CLAIM_PIECE;
}

const struct reader_kind reader_cutter = {.open = cutter_open, .claim = cutter_claim};
