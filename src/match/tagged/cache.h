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
    /* it returns to the same state, as does every byte up to the next stop of the state's loop */
    MOVE_LOOPS = 4,
    MOVE_UNKNOWN = 8, /* call tagged_find_move; `next` is the root of the move's questions, or 0 */
    MOVE_SCRIPT_SHIFT = 4,
};

/* After the alphabet's columns come the line's end, and a cell whose `next` is the index of the state's loop.
 */
enum { TAGGED_COLUMN_END, TAGGED_COLUMN_LOOP, TAGGED_EXTRA_COLUMNS };

/* A "script" says how a move changes the threads' registers. It is a list of words in `scripts`:
 *
 * - If the move matches: the rule's number, and the match's origin.
 * - The count of threads, and an origin for each. The count is 0 if they are the first of the old threads,
 * and save nothing.
 *
 * An origin is the index of the parent thread, a count of registers to save, and those registers. */

struct tagged_cache {
    struct tagged_setup setup;
    struct thread_machine machine;
    VEC(struct tagged_move) moves;  /* a row for each state */
    VEC(struct tagged_move) leaves; /* the leaves of the trees of questions */
    size_t stride;
    uint32_t start[SIDE_COUNT]; /* a row's offset plus one, or 0 */
    struct intern states;       /* each is the side of the last symbol, then the threads */
    id_vec key, scripts;
    struct questions questions;
    VEC(struct run_scan) loops;
    struct arena loop_classes;
};

void tagged_cache_init(struct tagged_cache *cache, const struct tagged_setup *setup);
void tagged_cache_free(struct tagged_cache *cache); /* also takes a zeroed one */

static inline uint32_t tagged_extra_column(const struct tagged_cache *cache, uint32_t column)
{
    return (uint32_t)cache->setup.alphabet->classes.count + column;
}

uint32_t tagged_add_start(struct tagged_cache *cache, enum side before);

/* The move from `state`, at the offset `at`. It may empty the cache, which invalidates every other state. */
struct tagged_move tagged_find_move(struct tagged_cache *cache, uint32_t state, uint32_t column, size_t at);

struct threads {
    const uint32_t *addresses;
    size_t count;
};

struct threads tagged_threads(const struct tagged_cache *cache, uint32_t state);
