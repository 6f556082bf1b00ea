/* From an automaton to an expression, by either of the two usual proofs of Kleene's theorem. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "regex/print.h"

/* A generalised NFA: each pair of states has one expression. States that lie on no path from the
 * start to an accepting state are left out. */
struct gnfa {
    struct regex_pool *pool;
    const struct state_table *table;
    id_vec rows;     /* for each state, its row in the table */
    size_t size;     /* the number of states, with a new start and a new end after the table's */
    regex_id *edges; /* by from * size + to */
    struct notation notation;
    byte_vec *working; /* where to print the steps, or NULL */
};

/* Set `pool`, `table`, `notation` and `working` first. False, with nothing to free, past `max_states`. */
bool gnfa_init(struct gnfa *gnfa, size_t max_states, struct error *error);
void gnfa_free(struct gnfa *gnfa);

static inline regex_id *gnfa_edge(const struct gnfa *gnfa, size_t from, size_t to)
{
    return &gnfa->edges[from * gnfa->size + to];
}

/* The expression `direct` | `in` `loop`* `out`. */
regex_id gnfa_detour(const struct gnfa *gnfa, regex_id direct, regex_id in, regex_id loop, regex_id out);

struct slice gnfa_name(const struct gnfa *gnfa, size_t state);

/* Prints an edge to `working`. False if that has grown too long. */
bool gnfa_show_edge(const struct gnfa *gnfa, size_t from, size_t to, struct error *error);

/* Fails with the message for an expression that passes LIMIT_PRINTED_PATTERN_BYTES. */
bool pattern_too_long(struct error *error);

/* State elimination. It first removes the state that adds least to the expression. */
bool gnfa_eliminate(struct gnfa *gnfa, regex_id *result, struct error *error);

/* The k-path induction, on paths whose inner states are among the first k. */
bool gnfa_induct(struct gnfa *gnfa, regex_id *result, struct error *error);
