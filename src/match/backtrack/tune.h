/* A program optimised for the backtracker. Sets become tables, and each choice gets a "guard": the bytes that
 * could come next. So most choices that would fail are never made. */
#pragma once

#include "match/program.h"
#include "simd/simd.h"

enum byte_verdict { BYTE_OUT, BYTE_IN, BYTE_DECODE };

struct symbol_test {
    uint8_t verdicts[256];
    struct charset set;
    struct byte_class stops; /* the bytes that are not BYTE_IN */
    size_t index;            /* among the program's tests */
};

/* An instruction, with what has been worked out about it. */
struct step {
    uint8_t opcode, flag;
    bool
        /* for OP_RUN: it never needs to give a symbol back; for OP_SAVE or OP_CLOSE: it never needs
         * undoing */
        is_final;
    uint32_t value, other, min, max;

    /* For OP_SET or a run, its set. For a loop's OP_SPLIT, the bytes that can only lead straight back to it,
     * or NULL. */
    const struct symbol_test *test;

    /* The bytes that can come next after a run, or in each way of a split. NULL if that is not known. */
    const struct byteset *guard, *other_guard;
    const struct step *reference; /* an OP_BACKREF that reads the next bytes after a run, or NULL */
};

struct tuned_program {
    const struct program *program;
    struct charmap charmap;
    struct step *steps;
    VEC(const struct symbol_test *) tests;
    struct charset word;
    uint8_t sides[256]; /* for each byte, its `enum side`, or SIDE_COUNT if the symbol must be decoded */
    struct arena arena;
};

/* `word` is the set of word characters, or NULL if no assertion looks for them. The program and the sets'
 * ranges must outlive the result. */
struct tuned_program *program_tune(const struct program *program, const struct charset_pool *charsets,
                                   struct charmap charmap, const struct charset *word);
void tuned_program_free(struct tuned_program *tuned);
