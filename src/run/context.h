/* Context: which units around the selected ones are shown, across the edges of chunks too. */
#pragma once

#include "run/shared.h"

/* For each chunk in order, fills in what `link` gives a job. False if it shows nothing. */
bool context_link(struct chunk_job *job, struct searcher *searcher);

void past_free(struct past *past);
