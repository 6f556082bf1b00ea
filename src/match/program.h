/* A list of syntax trees, compiled to instructions for either the tagged DFA or the backtracker. Unlike a
 * cover, a program keeps the priorities of alternatives, and the groups. */
#pragma once

#include "syntax/ast.h"

/* An instruction goes on to the next unless it says otherwise, or fails. */
enum opcode {
    OP_MATCH,  /* the rule numbered `value` has matched */
    OP_SET,    /* one symbol of the charset `value` */
    OP_ASSERT, /* the assertion `value` */
    OP_SPLIT,  /* go to `value`, and failing that to `other` */
    OP_JUMP,   /* go to `value` */
    OP_SAVE,   /* set register `value` to the current position */
    OP_LOOP,   /* the same, at the start of a pass of a loop whose body can be empty */
    /* if register `value` is the current position, the pass was empty: leave the loop for `other` */
    OP_PROGRESS,

    /* For the tagged DFA only. */
    OP_LOOK, /* the look-around numbered `value` */

    /* For the backtracker only. */
    OP_RUN,       /* from `min` to `max` symbols of the charset `value`, the most first */
    OP_LAZY_RUN,  /* the same, the fewest first */
    OP_CLOSE,     /* the group whose bounds are at register `value` ran from register `other` to here */
    OP_BACKREF,   /* the text between registers `value` and `value` + 1; in either case if `flag` */
    OP_ENTER,     /* start a body of the kind `flag`; see `enum body` for what follows if it cannot match */
    OP_LEAVE,     /* the body that started at `value` has matched, and is not tried in any other way */
    OP_BACK,      /* back over `min` to `max` symbols, the fewest first */
    OP_AT,        /* register `value` must be the current position */
    OP_CALL,      /* the subroutine at `other`, which is the group in the slot `value` */
    OP_RETURN,    /* from the innermost call; with none, go on */
    OP_IF_SET,    /* go to `other` if register `value` is set */
    OP_IF_CALLED, /* go to `other` if the innermost call is to the slot `value`; with 0, if there is a call */
    OP_ORIGIN,    /* the search must have started here */
    OP_SCOPE,     /* set register `value` to the height of the stack, for (*THEN) to go back to */
    OP_VERB,      /* the verb in `flag`; `value` is its name's number, or for (*THEN) its scope's register */
};

enum body {
    BODY_ATOMIC,
    BODY_LOOK,      /* leaving goes back to where it was entered */
    BODY_NOT,       /* leaving fails, and failing goes to `other` */
    BODY_CONDITION, /* as BODY_LOOK, and failing goes to `other` */
};

struct instruction {
    uint8_t opcode, flag;
    uint32_t value, other;
    union {
        struct {
            uint32_t min, max;
        };
        struct { /* OP_SPLIT, for the tagged DFA */
            /* the index of its first "visited" mark; it has one, and one more for each OP_LOOP around it */
            uint32_t mark;
            uint32_t
                /* if it offers one more symbol of C{m,n}: 1 + the address of the first such split (see
                 * nfa.h) */
                chain;
        };
    };
};

struct rule {
    const struct ast *tree;
    uint32_t number; /* its place in the whole list */
};

typedef VEC(struct rule) rule_vec;

/* The first registers hold bounds, in pairs: the match's, and then those of `slot_count` groups, from the
 * slot `first_slot` on. */
struct program {
    VEC(struct instruction) code;
    id_vec rule_addresses;
    size_t first_slot, slot_count;
    size_t register_count;
    size_t mark_count;
    bool saves; /* it has an OP_SAVE */
};

struct program_request {
    const struct syntax *syntax;
    /* then there must be one rule; the tagged DFA takes any number, but none with HAS_IRREGULAR */
    bool for_backtracker;
    bool wants_groups; /* otherwise only what references need is captured */
};

/* The rules are tried in order. Takes time and space in proportion to their `size`. */
struct program program_compile(const struct program_request *request, const struct rule *rules, size_t count);
void program_free(struct program *program);

static inline size_t program_bound_count(const struct program *program)
{
    return 2 * (program->slot_count + 1);
}
