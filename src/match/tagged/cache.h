/* The tagged DFA's states and moves, built as a run asks for them. */
#pragma once

#include "dfa/alphabet.h"
#include "match/tagged/threads.h"
#include "simd/run_scan.h"

struct tagged_setup {
    const struct program *program;
    const struct charset_pool *charsets;
    const struct alphabet *alphabet;
    const struct simd *simd;
    struct oracle *oracle;
    enum match_rule rule;
    bool names_rule; /* the caller needs `rule` after a match */
    size_t budget;   /* for the cache, in bytes; when that is full it is emptied */
};

struct tagged_move {
    uint32_t next;   /* the offset of a state's row */
    uint32_t action; /* the MOVE_ flags, and above them the offset of a script or 0 */
};

enum {
    MOVE_MATCHES = 1, /* a match ends before the symbol */
    MOVE_DIES = 2,    /* no thread is left */
    MOVE_LOOPS = 4,   /* it returns to its state, as do the bytes that the state's loop does not stop at */
    MOVE_UNKNOWN = 8, /* ask tagged_find_move; `next` is the root of its questions, or 0 */
    MOVE_SCRIPT_SHIFT = 4,
};

/* After the alphabet's columns come the line's end, and a cell whose `next` is the index of the state's loop.
 */
enum { TAGGED_COLUMN_END, TAGGED_COLUMN_LOOP, TAGGED_EXTRA_COLUMNS };

/* A script is words. If the move matches, it starts with the rule's number and a descent. Then comes the
 * count of threads and a descent for each, or 0 if they are the first of the old ones and save nothing. A
 * descent is the parent's index, a count of registers, and those. */

struct tagged_cache {
    struct tagged_setup setup;
    struct thread_machine machine;
    VEC(struct tagged_move) moves;  /* a row for each state */
    VEC(struct tagged_move) leaves; /* of the trees of questions */
    size_t stride;
    uint32_t start[SIDE_COUNT]; /* a row's offset plus one, or 0 */
    struct intern states;       /* the side of the last symbol, then the threads */
    id_vec key, scripts;
    struct questions questions;
    VEC(struct run_scan) loops;
    struct arena loop_classes;
};

void tagged_cache_init(struct tagged_cache *cache, const struct tagged_setup *setup);
void tagged_cache_free(struct tagged_cache *cache); /* a zeroed one too */

static inline uint32_t tagged_extra_column(const struct tagged_cache *cache, uint32_t column)
{
    return (uint32_t)cache->setup.alphabet->classes.count + column;
}

uint32_t tagged_add_start(struct tagged_cache *cache, enum side before);

/* The move from `state`, at the offset `at`. It may empty the cache, which voids every other state. */
struct tagged_move tagged_find_move(struct tagged_cache *cache, uint32_t state, uint32_t column, size_t at);

struct threads {
    const uint32_t *addresses;
    size_t count;
};

struct threads tagged_threads(const struct tagged_cache *cache, uint32_t state);
