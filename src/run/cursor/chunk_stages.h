/* One file's chunks through the pipeline. This is the only place that sees all the stages. */
#pragma once

#include "run/cursor/carry.h"
#include "run/warnings/file_warnings.h"

/* Each ordered stage has its own member. The parallel stages, `work` and `format`, change only their job,
 * their searcher and the warnings. */
struct chunk_stages {
    const struct running_search *search;
    struct intake intake;
    struct carry carry;
    struct delivery delivery;
    struct file_warnings warnings;
};

/* Set up and free the `link` stage, for the delivery's outlet and a search from its start. */
void chunk_stages_start(struct chunk_stages *stages);
void chunk_stages_free(struct chunk_stages *stages);

/* Runs until the intake gives no more, or the outlet is full. False if no more of the file is wanted.
 * `searcher` is the calling thread's. */
bool chunk_stages_run(struct chunk_stages *stages, struct searcher *searcher);
