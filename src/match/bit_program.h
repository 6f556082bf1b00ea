/* A pattern as operations on bit streams, which have one bit for each byte of a block of text.
 *
 * The block is reversed, and the pattern is applied from its end to its start. A set bit is a marker:
 * "the rest of the pattern matches from this byte on". So the last markers are where matches start,
 * and a star is one long addition, whose carries run the way the markers move. */
#pragma once

#include "match/plan.h"

enum bit_operation {
    BIT_RUN,      /* from `min` to `max` bytes of class `value` */
    BIT_ASSERT,   /* the assertion `value` */
    BIT_SEQUENCE, /* the children, in order */
    BIT_CHOICE,   /* any one of them */
    BIT_REPEAT,   /* the child, from `min` to `max` times */
};

struct bit_node {
    enum bit_operation operation;
    uint32_t value, min, max;
    struct bit_node *child, *sibling;
};

/* The first classes of every program. */
enum { BIT_TERMINATORS, BIT_CRS, BIT_WORDS };

enum { DEEPEST_BIT_NODE = 16 };

struct bit_program {
    struct arena arena;
    const struct bit_node *root;
    VEC(struct byte_class) classes;
    struct byteset exceptions; /* it is not for lines with these bytes */
    bool exact;                /* its markers are the regular tree's matches, not just a cover of them */
    size_t operations;
    size_t depth;
};

/* With `wide`, characters of several bytes are followed, roughly; without, they are exceptions. False,
 * with nothing to free, if the pattern is too large for this to be quick. */
bool bit_program_compile(const struct plan_request *request, bool wide, struct bit_program *program);
void bit_program_free(struct bit_program *program);
