/* The two minimisers that courses teach. Each gives the same blocks as dfa_hopcroft_blocks. If `names` is not
 * NULL, it also appends its steps to `out`, as the comments of a table. */
#pragma once

#include "base/intern.h"
#include "dfa/dfa.h"

/* Moore's rounds of k-equivalence: O(kn²). */
uint32_t *dfa_partition_blocks(const struct dfa *dfa, const struct intern *names, byte_vec *out);

/* The Myhill–Nerode table of pairs: O(kn³) at worst, in n² space. */
uint32_t *dfa_pair_blocks(const struct dfa *dfa, const struct intern *names, byte_vec *out);

/* Prints the blocks as `{q0, q2} {q1}`, and a line end. */
void blocks_print(byte_vec *out, const uint32_t *block_of, const struct intern *names);
