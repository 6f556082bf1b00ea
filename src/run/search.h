/* A whole search, from opening the first file to the end of its report. */
#pragma once

#include "output/sink.h"
#include "run/options.h"

struct search_outcome {
    bool selected, troubled;
};

/* A failed write ends the search, and is left in the sink for the caller to report. */
struct search_outcome search_run(const struct search_options *options, struct sink *sink);
