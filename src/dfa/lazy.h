/* The subset construction, done only as far as the input needs, in a cache with a fixed budget. One thread
 * owns a lazy DFA.
 *
 * A state is the offset of its row in the table, so a step is one addition and one load. When the cache is
 * full it is emptied, and every state but the one just returned becomes invalid. If that happens too often,
 * subsets are no longer cached, and the same calls simulate the NFA. */
#pragma once

#include "dfa/alphabet.h"
#include "dfa/questions.h"
#include "nfa/simulate.h"

enum dfa_goal {
    DFA_ANY_MATCH,  /* a match may start anywhere; the first to end leads to the MATCH row */
    DFA_EVERY_END,  /* a match may start anywhere; dfa_ended_match says where they end */
    DFA_FROM_START, /* the same, for the matches that start where the run does */
    DFA_WHOLE,      /* only the end of the text can accept */
};

/* The rows that every table starts with. UNKNOWN is a move that has not been computed. MATCH leads only to
 * itself. From DEAD nothing more can match in this line. UNCACHED stands for the NFA's current set, once
 * caching has stopped. */
enum { ROW_UNKNOWN, ROW_MATCH, ROW_DEAD, ROW_UNCACHED, ROW_FIRST_SUBSET };

/* The columns that follow the alphabet's. END is for the line's end: it leads to MATCH, or else to DEAD, or
 * under DFA_ANY_MATCH to the start of the next line. SKIP stays in the same state. */
enum { COLUMN_END, COLUMN_SKIP, EXTRA_COLUMNS };

struct dfa_table {
    uint32_t *next;
    uint32_t stride; /* the distance between rows; even */
    uint32_t rows;
    uint32_t start[SIDE_COUNT]; /* for each kind of symbol that may precede the run */
};

struct lazy_dfa {
    struct dfa_table table;
    const struct alphabet *alphabet;
    enum dfa_goal goal;
    bool anchored, has_assertions;
    bool uncached;
    size_t budget, row_capacity;
    size_t flushes;
    size_t bytes_run; /* bytes read since the cache was last emptied; callers add to it */
    struct simulation simulation;
    struct intern subsets; /* a header word, then sorted NFA states */
    id_vec current, building;
    uint64_t *sort_bits;

    /* A move that depends on look-around stays unknown in the table, and has a tree of questions instead. */
    struct oracle *oracle; /* the caller sets it, if the NFA has look-around */
    bool backwards;        /* the caller sets it, if the text is read from its end */
    struct questions questions;
    id_vec question_roots; /* for each move, the root of its tree or 0; only as long as needed */
};

struct subset {
    const uint32_t *states;
    size_t count;
};

/* With a budget of 0 nothing is cached. */
void lazy_init(struct lazy_dfa *lazy, const struct nfa *nfa, const struct alphabet *alphabet,
               enum dfa_goal goal, size_t budget);
void lazy_free(struct lazy_dfa *lazy);

/* Slow paths of lazy_start and lazy_next: they compute what the table lacks, and may reallocate it. */
uint32_t lazy_add_start(struct lazy_dfa *lazy, enum side before);
uint32_t lazy_add_next(struct lazy_dfa *lazy, uint32_t state, uint32_t column);
uint32_t lazy_add_next_at(struct lazy_dfa *lazy, uint32_t state, uint32_t column,
                          size_t at); /* for an NFA with look-around; `at` is the offset before the move */

/* The NFA states behind a state. */
struct subset lazy_subset(const struct lazy_dfa *lazy, uint32_t state);

static inline uint32_t dfa_row(const struct dfa_table *table, uint32_t row)
{
    return row * table->stride;
}

/* Whether a match ended just before the symbol that led to this state. Rows start at even offsets, and such a
 * state's row is shifted by one. */
static inline bool dfa_ended_match(uint32_t state)
{
    return state & 1;
}

static inline uint32_t dfa_extra_column(const struct alphabet *alphabet, uint32_t column)
{
    return (uint32_t)alphabet->classes.count + column;
}

static inline uint32_t lazy_start(struct lazy_dfa *lazy, enum side before)
{
    return lazy->table.start[before] ? lazy->table.start[before] : lazy_add_start(lazy, before);
}

static inline uint32_t lazy_next(struct lazy_dfa *lazy, uint32_t state, uint32_t column)
{
    uint32_t next = lazy->table.next[state + column];
    return __builtin_expect(next != 0, 1) ? next : lazy_add_next(lazy, state, column);
}

static inline bool lazy_accepts_at_end(struct lazy_dfa *lazy, uint32_t state)
{
    return lazy_next(lazy, state, dfa_extra_column(lazy->alphabet, COLUMN_END)) ==
           dfa_row(&lazy->table, ROW_MATCH);
}
