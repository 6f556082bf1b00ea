/* Every limit that a user can meet. doc/limits.md says what happens past each one. */
#pragma once

#include <stddef.h>

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define GIB ((size_t)1 << 30)

#define LIMIT_NESTING 1000
#define LIMIT_REPEAT 32767
#define LIMIT_PATTERN_BYTES (256 * MIB)
#define LIMIT_DFA_CACHE_BYTES (16 * MIB)
#define LIMIT_MINIMAL_DFA_MOVES (128 * KIB)
#define LIMIT_BACKTRACK_STEPS 50000000
#define LIMIT_BACKTRACK_STEPS_PER_BYTE 200
#define LIMIT_BACKTRACK_BYTES GIB
#define LIMIT_LINE_BYTES GIB
#define LIMIT_TALLY_BYTES GIB
#define LIMIT_HISTOGRAM_ROWS 100000
#define LIMIT_DECOMPRESSOR_BYTES (2 * GIB)
#define LIMIT_THREADS 1024

#define LIMIT_AUTOMATON_STATES 1000000
#define LIMIT_AUTOMATON_BYTES (2 * GIB)
#define LIMIT_PRINTED_PATTERN_BYTES MIB
#define LIMIT_ELIMINATION_STATES 2000
#define LIMIT_KPATH_STATES 100
#define LIMIT_WORKING_STATES 500
