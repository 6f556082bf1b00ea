/* Running a bit program over one block of whole lines. bit_program.h explains the method. */
#pragma once

#include "match/technique/bit_program.h"

/* A block is whole lines of up to this size, so that its streams stay in the L1 cache; or else it is one
 * longer line. */
enum { BIT_BLOCK_WORDS = 128, BIT_BLOCK_BYTES = 64 * BIT_BLOCK_WORDS - 2 };

struct bit_machine {
    struct bit_program program;
    const struct simd *simd;
    struct line_ending ending; /* `crlf` is set only if a CR could change an answer */
    void *memory;
    uint8_t *reversed;
    uint64_t *streams;
    size_t stream_words; /* the capacity of each stream */
    size_t spare;        /* the streams from this index on are free, and are taken and returned as a stack */

    /* The current block, reversed. Bit i is the byte at the offset `last` - i, and bit `size` is the
     * terminator before the block. */
    size_t last, size, words;
    uint64_t classified;              /* a bit for each class whose stream has been computed */
    const uint8_t *ahead, *ahead_end; /* the text of the next portion that is still to be prefetched */
    /* how many kernels have run on this block, and how much to prefetch with each */
    size_t steps, fetch_bytes;
    bool has_crlf;
    bool near_special; /* if false, the block has no special byte */
    bool exact;        /* the program's `exact`, unless a loop was cut short in this block */
    size_t work;
};

/* The machine takes ownership of the program. */
void bit_machine_init(struct bit_machine *machine, const struct bit_program *program,
                      const struct plan_request *request);
void bit_machine_free(struct bit_machine *machine);

/* Makes room for a block of this many bytes. False if that would take too much memory. */
bool bit_machine_reserve(struct bit_machine *machine, size_t size);

/* Runs the program on a block, for which room must have been reserved. Returns a marker at each start of a
 * match, or NULL if there is none. */
const uint64_t *bit_machine_run(struct bit_machine *machine, const uint8_t *text, struct span lines);

/* The stream of one class, for the block last run. */
const uint64_t *bit_machine_class(struct bit_machine *machine, uint32_t index);

/* A stream with one bit for each line that has a marker: the bit of the terminator before that line. */
const uint64_t *bit_machine_lines(struct bit_machine *machine, const uint64_t *markers);
