/* The report that describes each chunk for the index, on any thread. It prints nothing: each page that it
 * makes is one struct chunk_summary, for a builder. */
#pragma once

#include "index/signature.h"
#include "index/stored.h"
#include "report/report.h"

struct chunk_summary {
    struct block block; /* the chunk, described as if it were a block */
    uint64_t size, next_line;
    bool ends_line;
    const struct header *header;
    struct signature signature;
};

struct report *report_for_index(const struct report_options *options);
