/* Nondeterministic automata over symbols, and Thompson's construction. */
#pragma once

#include "regex/regex.h"

enum nfa_kind {
    NFA_FAIL, /* no way on */
    NFA_ACCEPT,
    NFA_SET,    /* to `next` on a symbol of the charset `value` */
    NFA_ASSERT, /* to `next` if the assertion `value` holds */
    NFA_EMPTY,  /* to `next` on ε */
    NFA_SPLIT,  /* to `next` and `value` on ε */
};

struct nfa_state {
    uint8_t kind;
    bool named; /* a row of a user's table: subsets keep it, even where it makes no difference */
    uint32_t value, next;
};

struct nfa {
    const struct charset_pool *charsets;
    VEC(struct nfa_state) states;
    uint32_t start;
};

enum nfa_direction { NFA_FORWARD, NFA_REVERSED };

/* Takes time and space in proportion to the expression's `size`, and no stack. */
struct nfa nfa_from_regex(const struct regex_pool *pool, regex_id root, enum nfa_direction direction);
uint32_t nfa_add_state(struct nfa *nfa, struct nfa_state state);
void nfa_free(struct nfa *nfa);

/* Whether every match must start at the start of a line. */
bool nfa_is_anchored(const struct nfa *nfa);
