/* The core that every syntax is reduced to: ∅, ε, a set of symbols, an assertion, concatenation,
 * union and star. Nodes are hash-consed, so equal expressions have equal numbers and a repeat shares
 * its body. */
#pragma once

#include "regex/assertion.h"

typedef uint32_t regex_id;

enum { REGEX_NOTHING, REGEX_EPSILON }; /* the numbers of ∅ and ε in every pool */

enum regex_kind { RE_NOTHING, RE_EPSILON, RE_SET, RE_ASSERT, RE_CONCAT, RE_UNION, RE_STAR, RE_LOOK };

struct regex {
    uint8_t kind;
    bool nullable;  /* matches ε whatever surrounds it */
    uint32_t left;  /* the first operand, the charset_id, the assertion or the look-around's number */
    uint32_t right; /* the second operand */
    uint32_t size;  /* nodes in the tree with nothing shared, stopping at UINT32_MAX */
};

struct regex_pool {
    struct charset_pool *charsets;
    VEC(struct regex) nodes;
    regex_id *slots;
    size_t slot_count;
};

void regex_pool_init(struct regex_pool *pool, struct charset_pool *charsets);
void regex_pool_free(struct regex_pool *pool);

static inline struct regex regex_get(const struct regex_pool *pool, regex_id id)
{
    return pool->nodes.items[id];
}

/* The constructors take constant time, and apply the identities named beside each. */
regex_id regex_set(struct regex_pool *pool, charset_id set); /* [] = ∅ */
regex_id regex_assert(struct regex_pool *pool, assertion table);
/* look-around is not regular: only the NFA and the lazy DFA can run it */
regex_id regex_look(struct regex_pool *pool, uint32_t look);
regex_id regex_concat(struct regex_pool *pool, regex_id a,
                      regex_id b); /* R∅ = ∅R = ∅, Rε = εR = R, R*R* = R* */
regex_id regex_union(struct regex_pool *pool, regex_id a,
                     regex_id b);                            /* R|∅ = R|R = R, R*|ε = R*, [a]|[b] = [ab] */
regex_id regex_star(struct regex_pool *pool, regex_id body); /* ∅* = ε* = ε, R** = (R|ε)* = R* */

/* Appends the operands of a nest of `kind` (RE_CONCAT or RE_UNION), left to right. */
void regex_flatten(const struct regex_pool *pool, regex_id id, enum regex_kind kind, id_vec *operands);

/* Joins `count` operands with `kind`. */
regex_id regex_join(struct regex_pool *pool, enum regex_kind kind, const regex_id *operands, size_t count);

/* How regex_rebuild makes each kind of node from its operands. */
struct regex_makers {
    regex_id (*concat)(struct regex_pool *pool, regex_id left, regex_id right);
    regex_id (*either)(struct regex_pool *pool, regex_id left, regex_id right);
    regex_id (*star)(struct regex_pool *pool, regex_id body);
};

/* Makes the expression again from its leaves up, without recursion. */
regex_id regex_rebuild(struct regex_pool *pool, regex_id root, struct regex_makers make);
