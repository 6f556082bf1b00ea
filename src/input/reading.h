/* Reading one text, by the quickest reader that the request allows, and by the next reader where that one
 * cannot go on.
 *
 * A reading is used by one thread at a time, which claims pieces. A piece belongs to whoever holds it, so the
 * piece_ functions may run on any thread while more pieces are claimed. */
#pragma once

#include "input/reader/reader.h"

struct reading {
    struct read_request request;
    struct reader *reader;
    uint64_t first_offset; /* where the current reader started */
    size_t next_kind;
    uint64_t skipped_to; /* where the reading started, if it skipped the start of the text; otherwise 0 */
    bool is_tail;        /* it skipped for `tail_bytes`, so the lines that it passed may prove to be wanted */
};

/* The reading must not move until it is closed. */
void reading_open(struct reading *reading, const struct read_request *request);

/* Claims the next piece. With `flushes`, the lines that were held back are given out if the source pauses. */
enum claim reading_claim(struct reading *reading, struct piece *piece, bool flushes);

/* Makes the next reader take over, after a piece that could not be used. It goes on from `offset`, where the
 * last good chunk ended, or 0 if there was none. No piece may still be in use. The last reader loads each
 * piece as it claims it, so it never needs to hand over. */
void reading_hand_over(struct reading *reading, uint64_t offset);

/* A zeroed reading may be closed too. */
void reading_close(struct reading *reading);

/* Fills in the piece's chunk, which may be empty. False if this reader cannot. The reading must then be
 * handed over, as it must if chunk_must_be_reread. */
bool piece_load(struct piece *piece);

/* Copies some of the whole lines just before the piece's chunk into `buffer`, and says whether those are all
 * that there are. Only for a piece that was not loaded with its claim. */
enum look_back piece_look_back(const struct piece *piece, uint8_t *buffer, size_t capacity,
                               struct slice *lines);

/* Whether what was read from the chunk can be trusted, since a mapped file may have been truncated meanwhile.
 * Before showing any of it, ask with `thorough`, which costs a system call. */
bool piece_is_intact(const struct piece *piece, bool thorough);

/* Call this on each piece in order, once its chunk is no longer needed, so that memory stays level. */
void piece_release(struct piece *piece);
