/* --and and --not: narrowing what the leading pattern selected. */
#pragma once

#include "run/file_search.h"

/* Keeps those of the job's selected units that pass the condition with this index. Unless they are records,
 * their count is kept right too. */
void condition_apply(struct chunk_job *job, struct searcher *searcher, size_t index);
