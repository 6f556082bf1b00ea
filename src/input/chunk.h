/* A part of the input that can be searched alone: whole lines, with TEXT_PADDING around them. The last line
 * lacks its terminator where the input or a hole ends it. A zeroed chunk is empty. */
#pragma once

#include "input/gap.h"

enum { CHUNK_ALIGNMENT = 64, CHUNK_BEHIND = 192, CHUNK_OVERLAP = 8192 };

/* What NUL bytes mean in a file. */
enum nul_rule {
    NULS_ARE_TEXT,
    NULS_MAKE_HOLES,  /* see gap.h */
    NULS_MAKE_BINARY, /* as in GNU grep: from the first, the file is binary */
};

struct chunk {
    const uint8_t *text;
    size_t size;
    uint64_t offset;     /* of its first byte, from where the search began */
    uint64_t first_line; /* its number, if the reader has skipped to here; else 0 */
    uint8_t terminator;
    bool is_last; /* it is known that none follows */
    bool binary;  /* its NULs have been made terminators */

    /* A reader may take short cuts, which whoever searches the chunk must know of. */
    uint8_t splitter;           /* if not 0, the chunk may start and end in mid-line, after this byte */
    struct gap_rules unapplied; /* the reader has not looked for these gaps… */
    bool may_turn_binary;       /* …or for a NUL, which would make the file binary */

    bool loose_start, loose_end; /* it has not asked `choose_cut` there, but gives CHUNK_OVERLAP `ahead`, if
                                    there is that much */

    /* So many bytes of the input lie around the text. Those ahead are the whole lines that `choose_cut` saw.
     * Those behind are there only on request, and are fewer than CHUNK_BEHIND only at the start. */
    size_t behind, ahead;
    size_t begun; /* as `choose_cut` gave it for the chunk before */

    uint8_t *buffer; /* kept from one chunk to the next */
    size_t capacity;
};

/* Whether `range` has what the reader has not looked for. If so, the chunk is not the file's true text. */
bool chunk_must_be_reread(const struct chunk *chunk, struct span range);

/* The offset after the first terminator or splitter of this chunk in [from, to) of `bytes`, or SIZE_MAX. */
size_t chunk_find_cut(const struct chunk *chunk, const uint8_t *bytes, size_t from, size_t to);

/* Aligned room for `size` bytes of text, keeping what is there. NULL if memory is short: a line may be too
 * long for the machine, and the other files should still be searched. */
uint8_t *chunk_reserve(struct chunk *chunk, size_t size);

/* Gives back a buffer that a long line has stretched. */
void chunk_trim(struct chunk *chunk);
void chunk_free(struct chunk *chunk);
