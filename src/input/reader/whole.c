/* The reader `whole`, for a small file that has all been read already, with padding around it. The text is
 * searched in place, as one chunk. */
#include "input/reader/reader.h"

struct whole {
    struct reader reader;
    struct source *source;
    struct slice text; /* empty once it has been given */
    uint64_t offset, position;
};

static struct reader *whole_open(const struct read_request *request, uint64_t *offset)
{
    struct source *source = request->text->source;
    const struct read_options *options = request->options;
    struct slice text = source_ahead(source);
    if (!source->over || source->taken < TEXT_PADDING ||
        source->ahead.capacity - source->ahead.count < TEXT_PADDING ||
        text.size > size_min(options->chunk_bytes, options->line_limit) || request->text->binary ||
        request->text->undecided || request->choose_cut || request->limit_rows || request->stretches)
        return NULL;
    struct chunk chunk = {text.bytes, text.size, .unapplied = read_options_gaps(options),
                          .may_turn_binary = options->rules.nuls == NULS_MAKE_BINARY};
    if (chunk_must_be_reread(&chunk, (struct span){0, text.size}))
        return NULL;
    struct whole *whole = memory_resize(NULL, 1, sizeof *whole);
    *whole = (struct whole){{&reader_whole}, source, text, *offset, request->text->file->position};
    return &whole->reader;
}

static enum claim whole_claim(struct reader *reader, struct piece *piece, bool flushes)
{
    (void)flushes;
    struct whole *whole = (struct whole *)reader;
    if (whole->text.size == 0)
        return CLAIM_END;
    piece->chunk.text = whole->text.bytes;
    piece->chunk.size = whole->text.size;
    piece->chunk.offset = whole->offset;
    piece->chunk.is_last = true;
    piece->end = whole->position;
    piece->is_bulk = false;
    source_skip(whole->source, whole->text.size);
    whole->text.size = 0;
    return CLAIM_PIECE;
}

const struct reader_kind reader_whole = {.open = whole_open, .claim = whole_claim};
