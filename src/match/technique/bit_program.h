/* A pattern as operations on bit streams, which have one bit for each byte of a block of text.
 *
 * The block is reversed, and the pattern is applied from its end to its start. A set bit is a "marker", which
 * says that the rest of the pattern matches from this byte on. At first every position has one. Reading a
 * class shifts the markers by one bit, and keeps those on its members. So the markers that are left at the
 * end are where matches start.
 *
 * A star on a class is one long addition, whose carries run the way the markers move. The markers that a
 * look-ahead's body leaves are just the places where it holds. So are those of a look-behind's body, once
 * they are moved by its length. */
#pragma once

#include "match/technique/technique.h"

enum bit_operation {
    BIT_RUN,      /* from `min` to `max` bytes of class `value` */
    BIT_ASSERT,   /* the assertion `value` */
    BIT_TEST,     /* the next byte must be of class `value`, but is not consumed */
    BIT_SEQUENCE, /* the children, in order */
    BIT_CHOICE,   /* any one of them */
    BIT_REPEAT,   /* the child, from `min` to `max` times */
};

struct bit_node {
    enum bit_operation operation;
    uint32_t value, min, max;
    struct bit_node *child, *sibling;
};

/* A stream that depends only on the text, and is computed at most once for each block. */
struct bit_class {
    enum {
        BIT_CLASS_BYTES, /* the members of `bytes` */
        BIT_CLASS_LOOK,  /* the bytes that are `distance` after a start of `body`; if `negated`, the others */
        /* the bytes equal to the one `distance` before; if `caseless`, `bytes` are the letters */
        BIT_CLASS_SAME_SYMBOL,
        BIT_CLASS_BOTH, /* the bytes of class `first` that are `distance` before one of class `second` */
    } kind;
    bool negated, caseless;
    uint32_t distance, first, second;
    const struct bit_node *body;
    struct byte_class bytes;
};

/* The first classes of every program. */
enum { BIT_TERMINATORS, BIT_CRS, BIT_WORDS };

enum { DEEPEST_BIT_NODE = 16, MOST_BIT_STEPS = 16 };

/* A stretch of a match: `length` bytes, and then up to `longest_run` bytes of the class `run`, unless that is
 * 0. */
struct bit_step {
    size_t length, longest_run;
    uint32_t run;
};

struct bit_program {
    struct arena arena;
    const struct bit_node *root;
    VEC(struct bit_class) classes;
    struct byteset exceptions; /* the program must not be run on a line with one of these bytes */
    bool exact; /* its markers are exactly the starts of matches; otherwise they may include others */
    size_t operations;

    /* If the pattern is simple enough, these steps lead from the start of a match to its end, with no
     * engine. */
    struct bit_step steps[MOST_BIT_STEPS];
    size_t step_count;

    size_t depth;
};

/* Compiles the request's tree. With `wide`, multibyte characters are matched approximately; without, their
 * bytes are exceptions. False, with nothing to free, if the pattern is too large for this to be quick. */
bool bit_program_compile(const struct plan_request *request, bool wide, struct bit_program *program);
void bit_program_free(struct bit_program *program);
