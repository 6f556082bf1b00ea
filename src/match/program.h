/* A syntax tree as instructions for the backtracker. Unlike the core, it keeps priority and groups. */
#pragma once

#include "syntax/ast.h"

enum opcode {
    OP_MATCH,    /* the program, or the body of a look-around or atomic group, has matched */
    OP_SET,      /* one symbol of charset `value` */
    OP_RUN,      /* as many of them as there are, given back one at a time */
    OP_ASSERT,   /* assertion `value` */
    OP_SPLIT,    /* go to `value`, and failing that to `other` */
    OP_JUMP,     /* go to `value` */
    OP_SAVE,     /* register `value` = here */
    OP_CLOSE,    /* group `value` is from register `other` to here */
    OP_PROGRESS, /* if register `value` is here, a loop's pass was empty: go to `other` */
    OP_BACKREF,  /* the text of group `value`, caseless if `other` */
    OP_BACK,     /* back over `value` symbols */
    OP_LOOK,     /* the body that follows must match here, or with `value` must not; go on at `other` */
    OP_ATOMIC,   /* the body's first match is its only one; go on at `other` */
};

struct instruction {
    uint8_t opcode;
    uint32_t value, other;
    uint32_t memo; /* OP_SPLIT and OP_RUN: the first of its bits in a row of the memo */
    uint32_t loop; /* the innermost loop around it whose pass may be empty, counted from 1 */
};

struct loop {
    uint32_t start_register, outer, depth;
};

/* The first registers are the groups' bounds, in pairs; the first pair is the match's. */
struct program {
    const struct syntax *syntax;
    struct charset_pool words;
    VEC(struct instruction) code;
    VEC(struct loop) loops;
    size_t registers;
    size_t memo_width;
};

struct program *program_compile(const struct syntax *syntax, const struct ast *tree);
void program_free(struct program *program);
