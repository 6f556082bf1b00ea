/* Which blocks of a file a search must read. */
#pragma once

#include "index/stored.h"
#include "select/query.h"

/* What the chooser needs to know about the search. */
struct index_question {
    const struct query_requirements *required;
    struct time_range range; /* read only if `required->is_in_range` */
    int64_t reference;       /* as in the file's clock */
    bool has_header;
    bool reads_times, has_records;
    uint64_t before, after; /* units of context */
    uint64_t first_rows;    /* this many rows at the start are read, for the warnings about fields */
    unsigned wanted_flags;  /* a block with any of these is read */
    size_t line_limit;
    bool has_rest; /* the file goes on after the last block */
};

/* False if the index is damaged. */
bool index_choose(const struct stored_index *index, const struct index_question *question,
                  struct stretches *stretches);
