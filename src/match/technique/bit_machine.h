/* Running a bit program over one block of whole lines. */
#pragma once

#include "match/technique/bit_program.h"

/* A block is lines of up to this much, which stay in the nearest cache, or else one longer line. */
enum { BIT_BLOCK_WORDS = 128, BIT_BLOCK_BYTES = 64 * BIT_BLOCK_WORDS - 2 };

struct bit_machine {
    struct bit_program program;
    const struct simd *simd;
    struct line_ending ending; /* `crlf` only if the pattern could tell */
    void *memory;
    uint8_t *reversed;
    uint64_t *streams;
    size_t stream_words; /* the room in each */
    size_t spare;        /* streams from this one on are free */

    /* The block. Bit i is the byte at `last` - i, and bit `size` is the terminator before the block. */
    size_t last, size, words;
    uint64_t classified;              /* a bit for each class whose stream is ready */
    const uint8_t *ahead, *ahead_end; /* what is yet to be fetched of a block of the next portion */
    size_t steps, fetch_bytes;        /* the kernels run so far, and how much is fetched with each */
    bool has_crlf;
    bool near_special; /* false if it has no special byte */
    bool exact;        /* as the program, unless a loop ran too long */
    size_t work;
};

/* The machine takes over the program. */
void bit_machine_init(struct bit_machine *machine, const struct bit_program *program,
                      const struct plan_request *request);
void bit_machine_free(struct bit_machine *machine);

/* Makes room for a block of this many bytes. False if that would take too much memory. */
bool bit_machine_reserve(struct bit_machine *machine, size_t size);

/* The markers of the matches' starts in a block that there is room for; NULL if there are none. */
const uint64_t *bit_machine_run(struct bit_machine *machine, const uint8_t *text, struct span lines);

/* The stream of one class, for the block last run. */
const uint64_t *bit_machine_class(struct bit_machine *machine, uint32_t index);

/* For each line with a marker, the bit of the terminator before it. */
const uint64_t *bit_machine_lines(struct bit_machine *machine, const uint64_t *markers);
