/* A program made ready for the backtracker: sets become tables, and each choice learns which bytes could follow
 * it, so that most choices that would fail are never made. */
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
    bool possessive; /* OP_RUN: giving a symbol back could never lead to a match */
    uint32_t value, other, min, max;
    const struct symbol_test *test; /* OP_SET and the runs */
    const struct byteset *guard; /* the bytes that can come next: after a run, or in a split's first way. Or NULL */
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
