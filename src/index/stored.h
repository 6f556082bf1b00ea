/* One file's index, as doc/index.md describes it. The blocks, their signatures and the seek points' notes
 * stay on disk until they are asked for. */
#pragma once

#include "index/identity.h"
#include "index/sectors.h"
#include "input/seek/seek_points.h"
#include "input/text.h"

enum { INDEX_VERSION = 1 };

enum block_flag {
    BLOCK_OPENS_WITH_TIME = 1 << 0, /* its first line has a time of its own */
    BLOCK_HAS_TIME = 1 << 1,        /* some line does */
    /* its lines vote in a ballot on the file's layouts, or their times cause a warning */
    BLOCK_TEACHES_CLOCK = 1 << 2,
    BLOCK_HAS_HEADER = 1 << 3, /* its header differs from that of the block before */
    BLOCK_IS_NOT_UTF8 = 1 << 4,
    BLOCK_LACKS_YEARS = 1 << 5, /* so its times depend on when the file was written */
};

/* Whole lines, up to where the next block starts. */
struct block {
    uint64_t offset, first_line;
    uint64_t rows, records;   /* lower bounds on the lines or rows, and the records, that start in it */
    int64_t earliest, latest; /* in seconds; they bound every time that its lines could be given */
    uint64_t flags;
};

/* What the first sector holds. */
struct index_head {
    struct file_identity identity;
    uint64_t rules;     /* from index_rules */
    uint64_t zone;      /* from index_zone */
    uint64_t is_stored; /* its text is the file's own bytes, so the rest of it can be searched if it grows */
    uint64_t text_size, next_line; /* where the last block ends */
    uint64_t longest_block;
    uint64_t bom_size; /* as in struct seek_points */
    uint64_t block_count, point_count, path_size;
    uint64_t tables_at, stamp;
};

struct stored_index {
    struct sector_file file;
    struct index_head head;
    char *path;               /* the file's, when it was indexed */
    VEC(struct block) blocks; /* only while it is built */
    VEC(uint64_t) groups;     /* where each group's signatures start */
    struct seek_points points;
};

enum index_reading { INDEX_READ, INDEX_OF_ANOTHER_VERSION, INDEX_DAMAGED };

/* Reads the first sector and the path. It takes over the descriptor, and must be freed whatever the
 * result. */
enum index_reading stored_index_open(struct stored_index *index, int descriptor);

/* False if it is damaged. */
bool stored_index_read_tables(struct stored_index *index);

/* A zeroed one is empty. */
struct block_cache {
    size_t first;
    byte_vec bytes;
};

/* False if the index is damaged. */
bool stored_index_get_block(const struct stored_index *index, struct block_cache *cache, size_t number,
                            struct block *block);

/* Appends the tables to the file, and finishes that. False, with errno, if a write has failed. */
bool stored_index_write(struct stored_index *index);

/* A zeroed one has no descriptor, and may be freed. */
void stored_index_free(struct stored_index *index);

/* Encodes the rules that decide where lines start and what they hold. An index is valid only under the rules
 * that it was made with. */
uint64_t index_rules(const struct text_rules *rules);

/* A hash of what decides the local zone. */
uint64_t index_zone(void);
