/* Writing one file's index, from the summaries of its chunks. It holds one group's filters, and the tables.
 */
#pragma once

#include "index/folder.h"
#include "index/summarize.h"

#include <pthread.h>

/* It must not move. */
struct index_builder {
    struct stored_index index;
    byte_vec draft; /* the path that it is written under */
    size_t block_bytes;
    VEC(struct block_filter) filters; /* of the last group */
    bool ends_line;                   /* the last chunk does */
    const struct header *header;      /* the last chunk's */
    pthread_mutex_t lock;             /* over the file: points are found while summaries are added */
};

/* False, with errno, if it cannot. It must be freed either way. */
bool index_builder_open(struct index_builder *builder, struct index_folder *folder, size_t block_bytes);

/* Starts with all that another index has. False if that turns out to be damaged. */
bool index_builder_take_over(struct index_builder *builder, const struct stored_index *old);

/* Whether any block so far has a line with a time. */
bool index_builder_has_times(const struct index_builder *builder);

/* In order. What it has already is passed over. */
void index_builder_add(struct index_builder *builder, const struct chunk_summary *summary);

/* As `add` in struct point_finder. */
void index_builder_add_point(void *context, struct seek_point point, struct slice note);

/* If the text may grow, a last block that ends in mid-line is left out. False if no block is left. */
bool index_builder_end_text(struct index_builder *builder, bool may_grow);

/* Once the head's identity, rules and zone, and the path, are set. False, with errno, if it cannot be
 * written. */
bool index_builder_publish(struct index_builder *builder, struct index_folder *folder);

/* Removes the draft, unless that has been published. */
void index_builder_free(struct index_builder *builder);
