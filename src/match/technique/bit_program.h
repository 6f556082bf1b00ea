/* A pattern as operations on bit streams, which have one bit for each byte of a block of text.
 *
 * The block is reversed, and the pattern is applied from its end to its start. A set bit is a marker:
 * "the rest of the pattern matches from this byte on". So the last markers are where matches start,
 * and a star is one long addition, whose carries run the way the markers move. The markers of a look-ahead's
 * body are just the places where it holds, and those of a look-behind's are, once moved by its length. */
#pragma once

#include "match/technique/technique.h"

enum bit_operation {
    BIT_RUN,      /* from `min` to `max` bytes of class `value` */
    BIT_ASSERT,   /* the assertion `value` */
    BIT_TEST,     /* the next byte must be of class `value`, and is not taken */
    BIT_SEQUENCE, /* the children, in order */
    BIT_CHOICE,   /* any one of them */
    BIT_REPEAT,   /* the child, from `min` to `max` times */
};

struct bit_node {
    enum bit_operation operation;
    uint32_t value, min, max;
    struct bit_node *child, *sibling;
};

/* A stream that is made at most once for each block. */
struct bit_class {
    enum {
        BIT_CLASS_BYTES, /* the members of `bytes` */
        BIT_CLASS_LOOK,  /* the bytes that are `distance` after a start of `body`; if `negated`, the others */
        BIT_CLASS_SAME_SYMBOL, /* those equal to the one `distance` before; if `caseless`, `bytes` are the
                                  letters */
        BIT_CLASS_BOTH,        /* those of class `first` that are `distance` before one of class `second` */
    } kind;
    bool negated, caseless;
    uint32_t distance, first, second;
    const struct bit_node *body;
    struct byte_class bytes;
};

/* The first classes of every program. */
enum { BIT_TERMINATORS, BIT_CRS, BIT_WORDS };

enum { DEEPEST_BIT_NODE = 16, MOST_BIT_STEPS = 16 };

/* So many bytes, and then those that follow of the class `run`, if that is not 0. */
struct bit_step {
    size_t length, longest_run;
    uint32_t run;
};

struct bit_program {
    struct arena arena;
    const struct bit_node *root;
    VEC(struct bit_class) classes;
    struct byteset exceptions; /* it is not for lines with these bytes */
    bool exact;                /* its markers are the starts of the tree's matches, and no others */
    size_t operations;

    /* If there are any, they lead from the start of each match to its end, which then needs no engine. */
    struct bit_step steps[MOST_BIT_STEPS];
    size_t step_count;

    size_t depth;
};

/* With `wide`, characters of several bytes are followed, roughly; without, they are exceptions. False,
 * with nothing to free, if the pattern is too large for this to be quick. */
bool bit_program_compile(const struct plan_request *request, bool wide, struct bit_program *program);
void bit_program_free(struct bit_program *program);
