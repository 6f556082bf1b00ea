/* One file's header, as the file is read. It is found in the first lines. In W3C's and Zeek's logs, any later
 * header replaces it. */
#pragma once

#include "input/reading.h"
#include "logs/fields/columns/header.h"

/* All that is needed to read the rows of one chunk, on any thread. A zeroed one is for a file with no
 * columns. */
struct chunk_columns {
    const struct header *header;
    uint64_t rows_from;        /* the offset in the file where the rows start */
    const span_vec *long_rows; /* the chunk's rows of several lines; NULL if it has none */
};

/* It belongs to whichever thread reads the file in order. A zeroed one has no header, and may be freed. */
struct file_columns {
    struct header_store *store;
    struct chunk_columns next;

    /* While too little has arrived to tell whether there is a header: all that has arrived, and its
     * offset. */
    bool is_unsure;
    byte_vec start;
    uint64_t start_offset;

    span_vec long_rows; /* as file_columns_limit last found them */
};

/* Looks for a header in the first lines, which stay unread. A pipe is waited for, but only for a moment. */
void file_columns_open(struct file_columns *columns, struct header_store *store, const struct text *text,
                       const struct text_rules *rules);
void file_columns_free(struct file_columns *columns);

/* The `limit_rows` of a read_request. Afterwards `next` describes the lines within the limit. */
struct row_limit file_columns_limit(struct file_columns *columns, const struct chunk *lines);

/* The columns for a chunk. Call it for each chunk that was loaded in order, within such a limit. The result
 * borrows `long_rows`. */
struct chunk_columns file_columns_for_chunk(struct file_columns *columns, const struct chunk *chunk,
                                            span_vec *long_rows);

/* Whether a chunk that was loaded out of order has neither another header nor a row of several lines. If that
 * holds for every chunk so far, then each of them starts at the start of a row. */
bool chunk_columns_are_plain(const struct chunk_columns *columns, const struct chunk *chunk);

/* The offset in the chunk at which its rows start. */
size_t chunk_columns_first_row(const struct chunk_columns *columns, const struct chunk *chunk);
