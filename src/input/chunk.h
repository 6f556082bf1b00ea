/* A chunk is a stretch of the input that can be searched alone: whole lines, with TEXT_PADDING around them.
 * The last line lacks its terminator if the input or a hole ends it. A zeroed chunk is empty. */
#pragma once

#include "input/gap.h"

enum { CHUNK_ALIGNMENT = 64, CHUNK_BEHIND = 192, CHUNK_OVERLAP = 8192 };

/* What NUL bytes mean in a file. */
enum nul_rule {
    NULS_ARE_TEXT,
    NULS_MAKE_HOLES,  /* see gap.h */
    NULS_MAKE_BINARY, /* as in GNU grep: the file is binary from its first NUL on */
};

struct chunk {
    const uint8_t *text;
    size_t size;
    uint64_t offset;     /* of its first byte, counted from where the search began */
    uint64_t first_line; /* the number of its first line, if the reader has skipped to here; otherwise 0 */
    uint8_t terminator;
    bool is_last; /* no chunk follows; false if that is not known */
    bool binary;  /* its NULs have been turned into terminators */

    /* The short cuts that the reader has taken, which whoever searches the chunk must allow for. */
    uint8_t splitter;           /* if not 0, the chunk may start and end in mid-line, just after this byte */
    struct gap_rules unapplied; /* the kinds of gap that the reader has not looked for */
    bool may_turn_binary;       /* the reader has not looked for a NUL, which would make the file binary */

    /* The reader has not asked `choose_cut` about this edge. It gives CHUNK_OVERLAP bytes `ahead`, if there
     * are that many, so that the search can. */
    bool loose_start, loose_end;

    /* How many bytes of the input lie in memory before and after the text. Those ahead are the whole lines
     * that `choose_cut` saw. Those behind are there only under `keeps_behind`, and are fewer than
     * CHUNK_BEHIND only at the start of the input. */
    size_t behind, ahead;
    size_t begun; /* this many bytes of the first line belong to a match that began in the chunk before */

    uint8_t *buffer; /* kept from one chunk to the next */
    size_t capacity;
};

/* Whether `range` has a gap or a NUL that the reader did not look for. If so, the chunk is not the file's
 * true text, and a more careful reader must take over. */
bool chunk_must_be_reread(const struct chunk *chunk, struct span range);

/* The offset after the first terminator or splitter in [from, to) of `bytes`, or SIZE_MAX. The chunk says
 * what those are. */
size_t chunk_find_cut(const struct chunk *chunk, const uint8_t *bytes, size_t from, size_t to);

/* Makes aligned room for `size` bytes of text, keeping what is there. NULL if memory is short: a line may be
 * too long for the machine, and the other files should still be searched. */
uint8_t *chunk_reserve(struct chunk *chunk, size_t size);

/* Frees the buffer if a long line has made it large. */
void chunk_trim(struct chunk *chunk);
void chunk_free(struct chunk *chunk);
