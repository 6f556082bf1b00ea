/* Which blocks of a file a search must read. */
#pragma once

#include "index/stored.h"
#include "select/query.h"

/* What the search is, as far as that matters here. */
struct index_question {
    const struct query_requirements *required;
    struct time_range range; /* if that is required */
    int64_t reference;       /* as in the file's clock */
    bool has_header;
    bool reads_times, has_records;
    uint64_t before, after; /* units of context */
    uint64_t first_rows;    /* so many are surveyed */
    unsigned wanted_flags;  /* a block with any of these is read, as is one longer than… */
    size_t line_limit;
    bool has_rest; /* the file goes on after the last block */
};

/* False if the index is damaged. */
bool index_choose(const struct stored_index *index, const struct index_question *question,
                  struct stretches *stretches);
