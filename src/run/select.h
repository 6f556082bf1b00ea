/* Which units of a chunk are selected. */
#pragma once

#include "run/file_search.h"

/* Fills in what `work` gives a job. The chunk has been read. */
void select_units(struct chunk_job *job, struct searcher *searcher);

/* Drops from `runs` the units that are outside the time range, and returns how many are left. */
uint64_t select_in_range(const struct chunk_job *job, struct searcher *searcher, span_vec *runs);
