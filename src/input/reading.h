/* Reading one text, by the quickest reader that the request allows, and by the next where that cannot go on.
 *
 * The reading belongs to one thread at a time, which claims pieces. A piece belongs to whoever holds it: the
 * piece_ functions may run on any thread, while more are claimed. */
#pragma once

#include "input/reader/reader.h"

struct reading {
    struct read_request request;
    struct reader *reader;
    uint64_t first_offset; /* where that reader started */
    size_t next_kind;
    uint64_t skipped_to; /* where the reading started, if it skipped; else 0 */
    bool is_tail;        /* it skipped for `tail_bytes`, so lines that it passed may be wanted after all */
};

/* The reading must not move until it is closed. */
void reading_open(struct reading *reading, const struct read_request *request);

/* With `flushes`, a pause gives out the lines that were held back. */
enum claim reading_claim(struct reading *reading, struct piece *piece, bool flushes);

/* After a piece that was of no use, has the next reader go on from `offset`, where the last good chunk ended
 * (0 if there was none). No piece may still be in use. The last reader loads as it claims, so it never needs
 * to hand over. */
void reading_hand_over(struct reading *reading, uint64_t offset);

/* A zeroed reading may be closed too. */
void reading_close(struct reading *reading);

/* Fills in the chunk, which may be empty. False if this reader cannot: the reading must then be handed over,
 * as it must if chunk_must_be_reread. */
bool piece_load(struct piece *piece);

/* For a piece that was not loaded with its claim: copies some of the whole lines just before its chunk into
 * `buffer`, and says whether those are all that there are. */
enum look_back piece_look_back(const struct piece *piece, uint8_t *buffer, size_t capacity,
                               struct slice *lines);

/* Whether what was read from the chunk can be trusted: a mapped file may have been cut short meanwhile. Ask
 * `thorough`ly, at the cost of a system call, before showing any of it. */
bool piece_is_intact(const struct piece *piece, bool thorough);

/* In order, once the chunk is no longer needed, so that memory stays level. */
void piece_release(struct piece *piece);
