/* From an automaton to an expression, by either of Kleene's theorem's two proofs. */
#pragma once

#include "algebra/table.h"
#include "base/error.h"
#include "regex/print.h"

/* A generalised NFA: each pair of states has one expression. States that lie on no path from the
 * start to an accepting state are left out. */
struct gnfa {
    struct regex_pool *pool;
    const struct state_table *table;
    id_vec rows;     /* of the table, by state */
    size_t size;     /* the states, and then a new start and a new end */
    regex_id *edges; /* by from * size + to */
    struct notation notation;
    byte_vec *working; /* or NULL */
};

/* Set `pool`, `table`, `notation` and `working` first. False, with nothing to free, past `max_states`. */
bool gnfa_init(struct gnfa *gnfa, size_t max_states, struct error *error);
void gnfa_free(struct gnfa *gnfa);

static inline regex_id *gnfa_edge(const struct gnfa *gnfa, size_t from, size_t to)
{
    return &gnfa->edges[from * gnfa->size + to];
}

/* `direct`, or else `in`, any number of `loop`, and `out`. */
regex_id gnfa_detour(const struct gnfa *gnfa, regex_id direct, regex_id in, regex_id loop, regex_id out);

struct slice gnfa_name(const struct gnfa *gnfa, size_t state);

/* Appends an edge to the working. False if that has grown too long. */
bool gnfa_show_edge(const struct gnfa *gnfa, size_t from, size_t to, struct error *error);

/* Fails with the message for an expression that passes LIMIT_PRINTED_PATTERN_BYTES. */
bool pattern_too_long(struct error *error);

/* State elimination, taking first the state whose removal adds least. */
bool gnfa_eliminate(struct gnfa *gnfa, regex_id *result, struct error *error);

/* The induction on paths whose inner states are among the first k. */
bool gnfa_induct(struct gnfa *gnfa, regex_id *result, struct error *error);
