#include "input/reading.h"

#include <assert.h>

/* The readers, in the order in which they are tried. Each goes on from where the one before stopped. */
static const struct reader_kind *const kinds[] = {&reader_bisection, &reader_tail,  &reader_windows,
                                                  &reader_segments,  &reader_whole, &reader_cutter};

static void open_next(struct reading *reading, uint64_t offset)
{
    while (!reading->reader) {
        assert(reading->next_kind < COUNT_OF(kinds));
        const struct reader_kind *kind = kinds[reading->next_kind++];
        uint64_t given = offset;
        reading->reader = kind->open(&reading->request, &offset);
        reading->skipped_to = offset > given ? offset : reading->skipped_to;
        reading->is_tail |= offset > given && kind == &reader_tail;
    }
    reading->first_offset = offset;
}

void reading_open(struct reading *reading, const struct read_request *request)
{
    *reading = (struct reading){.request = *request};
    open_next(reading, request->text->skipped);
}

enum claim reading_claim(struct reading *reading, struct piece *piece, bool flushes)
{
    struct chunk *chunk = &piece->chunk;
    *chunk = (struct chunk){.terminator = reading->request.options->rules.terminator,
                            .buffer = chunk->buffer,
                            .capacity = chunk->capacity};
    piece->reader = reading->reader;
    piece->loaded = !reading->reader->kind->load;
    return reading->reader->kind->claim(reading->reader, piece, flushes);
}

void reading_hand_over(struct reading *reading, uint64_t offset)
{
    assert(reading->reader->kind->seek);
    offset = offset > reading->first_offset ? offset : reading->first_offset;
    reading->reader->kind->seek(reading->reader, offset);
    reading_close(reading);
    open_next(reading, offset);
}

void reading_close(struct reading *reading)
{
    if (reading->reader && reading->reader->kind->close)
        reading->reader->kind->close(reading->reader);
    free(reading->reader);
    reading->reader = NULL;
}

bool piece_load(struct piece *piece)
{
    return piece->loaded || piece->reader->kind->load(piece);
}

enum look_back piece_look_back(const struct piece *piece, uint8_t *buffer, size_t capacity,
                               struct slice *lines)
{
    assert(!piece->loaded);
    return piece->reader->kind->look_back(piece, buffer, capacity, lines);
}

bool piece_is_intact(const struct piece *piece, bool thorough)
{
    return piece->loaded || !piece->reader->kind->is_intact ||
           piece->reader->kind->is_intact(piece, thorough);
}

void piece_release(struct piece *piece)
{
    if (!piece->loaded && piece->reader->kind->release)
        piece->reader->kind->release(piece);
    chunk_trim(&piece->chunk);
}
