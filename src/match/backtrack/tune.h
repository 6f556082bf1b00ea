/* A program made ready for the backtracker: sets become tables, and each choice learns which bytes could
 * follow it, so that most choices that would fail are never made. */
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

/* An instruction, with what was learnt about it. */
struct step {
    uint8_t opcode, flag;
    bool
        is_final; /* OP_RUN never needs to give a symbol back; OP_SAVE or OP_CLOSE never needs to be undone */
    uint32_t value, other, min, max;

    /* The set of OP_SET or a run. For a loop's OP_SPLIT, the bytes that can only lead straight back to it, or
     * NULL. */
    const struct symbol_test *test;

    /* The bytes that can come next, or NULL if that is not known: after a run, or in each way of a split. */
    const struct byteset *guard, *other_guard;
    const struct step *reference; /* an OP_BACKREF that reads the next bytes after a run, or NULL */
};

struct tuned_program {
    const struct program *program;
    struct charmap charmap;
    struct step *steps;
    VEC(const struct symbol_test *) tests;
    struct charset word;
    uint8_t sides[256]; /* by byte: its enum side, or SIDE_COUNT if it must be decoded */
    struct arena arena;
};

/* `word` is the set of word characters, or NULL if no assertion looks for them. The program and the sets'
 * ranges must outlive the result. */
struct tuned_program *program_tune(const struct program *program, const struct charset_pool *charsets,
                                   struct charmap charmap, const struct charset *word);
void tuned_program_free(struct tuned_program *tuned);
