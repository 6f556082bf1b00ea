/* What a file's index tells one search of it. */
#pragma once

#include "index/choose.h"
#include "run/running_search.h"

/* A zeroed one has not asked, and may be freed. It must not move. */
struct index_use {
    bool has_asked;
    bool has_stretches, has_points;
    atomic_bool is_damaged;
    struct stored_index index;
    struct stretches stretches;
};

/* Looks for an index, and chooses what to read. Call it once the file's header and clock are known, and
 * before anything is read. It may wrap the text's source. */
void index_use_ask(struct index_use *use, const struct running_search *search, struct text *text,
                   const struct file_clock *clock, const struct header *header);

/* For bringing an index up to date: chooses only the new part of the file, and the blocks that its times and
 * header depend on. */
void index_use_for_rest(struct index_use *use, const struct stored_index *index, bool has_times);

void index_use_free(struct index_use *use);
