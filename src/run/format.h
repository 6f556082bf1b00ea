/* Turning a chunk's shown units into output, or into counts for a tally or a histogram. */
#pragma once

#include "run/file_search.h"

void format_chunk(struct chunk_job *job, struct searcher *searcher);

/* Sends the job's page to the file's output. It must be the job's turn. */
void emit_page(struct chunk_job *job);
