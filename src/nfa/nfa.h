/* Nondeterministic automata over symbols, and Thompson's construction. */
#pragma once

#include "regex/regex.h"

enum nfa_kind {
    NFA_FAIL, /* has no move */
    NFA_ACCEPT,
    NFA_SET,    /* to `next` on a symbol of the charset `value` */
    NFA_ASSERT, /* to `next` if the assertion `value` holds */
    NFA_LOOK,   /* to `next` if the look-around numbered `value` holds */
    NFA_EMPTY,  /* to `next` on ε */
    NFA_SPLIT,  /* to `next` and `value` on ε */
};

struct nfa_state {
    uint8_t kind;
    bool named; /* stands for a row of a user's table, so subsets list it even where it makes no difference */
    uint32_t value, next;
};

struct nfa {
    const struct charset_pool *charsets;
    VEC(struct nfa_state) states;
    uint32_t start;
    uint32_t *chains; /* NULL, or for each state the first state of its chain, or 0; see nfa_for_search */
};

/* Thompson's construction. It takes time and space in proportion to the expression's `size`, and does not
 * recurse. */
struct nfa nfa_from_regex(const struct regex_pool *pool, regex_id root);
uint32_t nfa_add_state(struct nfa *nfa, struct nfa_state state);
void nfa_free(struct nfa *nfa);

/* Whether every match must start at the start of a line. */
bool nfa_is_anchored(const struct nfa *nfa);

/* nfa_from_regex, which also finds the chains of states that C{0,n} makes for a set C. Each state of a chain
 * reads a C, and then either leaves or goes on to the next.
 *
 * An earlier state of a chain has more repeats left, so it accepts all that the later ones do: it subsumes
 * them. A set of states therefore needs only its earliest member of each chain, which is the one with the
 * lowest number. That keeps the sets small for a window such as .{0,3000}. */
struct nfa nfa_for_search(const struct regex_pool *pool, regex_id root);

/* Changes the NFA to accept the proper suffixes of its strings. An assertion counts as a symbol here. */
void nfa_start_in_the_middle(struct nfa *nfa);

#define NFA_NO_SET UINT32_MAX

/* Adds a move from one state to another: on a symbol of the set, or on ε if `set` is NFA_NO_SET. */
void nfa_add_move(struct nfa *nfa, uint32_t from, charset_id set, uint32_t to);
