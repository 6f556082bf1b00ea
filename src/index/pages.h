/* An index file is a run of pages, each ending in a checksum of its bytes, its number and the file's stamp.
 * So a search checks just the pages that it reads. Offsets here count only the bytes between the checksums.
 */
#pragma once

#include "base/bytes.h"

enum { PAGE_FILE_BYTES = 1024, PAGE_DATA_BYTES = PAGE_FILE_BYTES - 8 };

/* The first page is checked with a stamp of 0, since it tells the stamp. */
struct page_file {
    int descriptor;
    uint64_t stamp;
    uint64_t size; /* so far, for a writer */
    byte_vec unwritten;
    int failure; /* the errno of the first write that failed */
};

/* Replaces `out`, which has 16 readable bytes after it. False if a page is missing or damaged. Any thread may
 * call. */
bool page_file_read(const struct page_file *file, uint64_t offset, uint64_t size, byte_vec *out);

/* For an empty file. The first page is left for page_file_finish. */
struct page_file page_file_begin(int descriptor);

/* Returns where the bytes start. */
uint64_t page_file_append(struct page_file *file, struct slice bytes);

/* Writes the rest, and the first page. False, with errno, if any write has failed. */
bool page_file_finish(struct page_file *file, struct slice first_page);
