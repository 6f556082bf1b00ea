/* The subset construction, done as input asks for it, in a cache with a fixed budget. One thread
 * owns a lazy DFA.
 *
 * A state is the offset of its row in the table, so a step is one addition and one load. When the
 * cache fills it is emptied, which voids every state but the one just returned. If that happens too
 * often, the subsets are no longer kept: the same calls then simulate the NFA. */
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

/* Rows that every table starts with. UNKNOWN and MATCH lead only to themselves. DEAD can match no
 * more in this line. UNCACHED stands for the NFA's current set. */
enum { ROW_UNKNOWN, ROW_MATCH, ROW_DEAD, ROW_UNCACHED, ROW_FIRST_SUBSET };

/* The columns after the alphabet's: the line's end, and one that stays in the same state. The end
 * leads to MATCH or else to DEAD; for DFA_ANY_MATCH, to the start of the next line instead of DEAD. */
enum { COLUMN_END, COLUMN_SKIP, EXTRA_COLUMNS };

struct dfa_table {
    uint32_t *next;
    uint32_t stride; /* the distance between rows; even */
    uint32_t rows;
    uint32_t start[SIDE_COUNT]; /* by what precedes the run */
};

struct lazy_dfa {
    struct dfa_table table;
    const struct alphabet *alphabet;
    enum dfa_goal goal;
    bool anchored, has_assertions;
    bool uncached;
    size_t budget, row_capacity;
    size_t flushes;
    size_t bytes_run; /* since the last flush; callers add to it */
    struct simulation simulation;
    struct intern subsets; /* a header word, then sorted NFA states */
    id_vec current, building;
    uint64_t *sort_bits;

    /* A move that depends on look-around stays unknown in the table, and has a tree of questions instead. */
    struct oracle *oracle; /* the caller sets it, if the NFA has look-around */
    bool backwards;        /* and this, if the text is read from its end */
    struct questions questions;
    id_vec question_roots; /* by move, as far as there are any */
};

struct subset {
    const uint32_t *states;
    size_t count;
};

/* With a budget of 0 nothing is cached. */
void lazy_init(struct lazy_dfa *lazy, const struct nfa *nfa, const struct alphabet *alphabet,
               enum dfa_goal goal, size_t budget);
void lazy_free(struct lazy_dfa *lazy);

/* These compute what the table lacks, and may move it. */
uint32_t lazy_add_start(struct lazy_dfa *lazy, enum side before);
uint32_t lazy_add_next(struct lazy_dfa *lazy, uint32_t state, uint32_t column);
uint32_t lazy_add_next_at(struct lazy_dfa *lazy, uint32_t state, uint32_t column,
                          size_t at); /* for look-around: the offset before the move */

/* The NFA states behind a state. */
struct subset lazy_subset(const struct lazy_dfa *lazy, uint32_t state);

static inline uint32_t dfa_row(const struct dfa_table *table, uint32_t row)
{
    return row * table->stride;
}

/* Whether a match ended just before the symbol that led to this state. Such a state's row starts one on. */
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
