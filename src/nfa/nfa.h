/* Nondeterministic automata over symbols, and Thompson's construction. */
#pragma once

#include "regex/regex.h"

enum nfa_kind {
    NFA_FAIL, /* no way on */
    NFA_ACCEPT,
    NFA_SET,    /* to `next` on a symbol of the charset `value` */
    NFA_ASSERT, /* to `next` if the assertion `value` holds */
    NFA_LOOK,   /* to `next` if the look-around numbered `value` holds */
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
    uint32_t *ladders; /* NULL, or by state its ladder's first state, or 0; see nfa_for_search */
};

/* Takes time and space in proportion to the expression's `size`, and no stack. */
struct nfa nfa_from_regex(const struct regex_pool *pool, regex_id root);
uint32_t nfa_add_state(struct nfa *nfa, struct nfa_state state);
void nfa_free(struct nfa *nfa);

/* Whether every match must start at the start of a line. */
bool nfa_is_anchored(const struct nfa *nfa);

/* nfa_from_regex, and then it finds the "ladders" that C{0,n} makes for a set C: rungs that each read a C,
 * and then leave or go on to the next. A rung accepts all that the later ones do, and has a lower number, so
 * a set of states needs only its first rung of each ladder. That keeps the sets small for a window such as
 * .{0,3000}. */
struct nfa nfa_for_search(const struct regex_pool *pool, regex_id root);

/* Makes it accept the proper suffixes of its strings, for which an assertion counts as a symbol. */
void nfa_start_in_the_middle(struct nfa *nfa);

#define NFA_NO_SET UINT32_MAX

/* Gives a state one more way on: by a symbol of the set, or with NFA_NO_SET by ε. */
void nfa_add_move(struct nfa *nfa, uint32_t from, charset_id set, uint32_t to);
