/* Writing one file's index, from the summaries of its chunks. It keeps the tables in memory, but only one
 * group's signatures. */
#pragma once

#include "index/folder.h"
#include "index/summarize.h"

#include <pthread.h>

/* It must not move. */
struct index_builder {
    struct stored_index index;
    byte_vec draft; /* the temporary path that it is written under */
    size_t block_bytes;
    VEC(struct signature) signatures; /* of the last group */
    bool ends_line;                   /* the last chunk ends in a terminator */
    const struct header *header;      /* the last chunk's */
    pthread_mutex_t lock; /* guards the file, since seek points are found while summaries are added */
};

/* False, with errno, if it cannot make the draft. It must be freed either way. */
bool index_builder_open(struct index_builder *builder, struct index_folder *folder, size_t block_bytes);

/* Copies all of an older index, in order to extend it. False if that turns out to be damaged. */
bool index_builder_copy_old(struct index_builder *builder, const struct stored_index *old);

/* Whether any block so far has a line with a time. */
bool index_builder_has_times(const struct index_builder *builder);

/* Adds the next chunk. One that is already indexed is passed over. */
void index_builder_add(struct index_builder *builder, const struct chunk_summary *summary);

/* As `add` in struct point_finder. */
void index_builder_add_point(void *context, struct seek_point point, struct slice note);

/* If the text may grow, a last block that ends in mid-line is left out. False if no block is left. */
bool index_builder_end_text(struct index_builder *builder, bool may_grow);

/* Writes the index and puts it in place. The caller first sets its path, and the head's identity, rules and
 * zone. False, with errno, if it cannot be written. */
bool index_builder_publish(struct index_builder *builder, struct index_folder *folder);

/* Removes the draft, unless that has been published. */
void index_builder_free(struct index_builder *builder);
