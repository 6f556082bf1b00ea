/* An index file is a run of sectors, each ending in a checksum of its bytes, its number and the file's random
 * stamp. So a search checks just the sectors that it reads. Offsets here count only the bytes between the
 * checksums. */
#pragma once

#include "base/bytes.h"

enum { SECTOR_BYTES = 1024, SECTOR_DATA_BYTES = SECTOR_BYTES - 8 };

/* The first sector is checked with a stamp of 0, since it holds the stamp. */
struct sector_file {
    int descriptor;
    uint64_t stamp;
    uint64_t size; /* so far, for a writer */
    byte_vec unwritten;
    int failure; /* the errno of the first write that failed */
};

/* Replaces `out`, and leaves 16 readable bytes after it. False if a sector is missing or damaged. Any thread
 * may call it. */
bool sector_file_read(const struct sector_file *file, uint64_t offset, uint64_t size, byte_vec *out);

/* Starts writing an empty file. The first sector is left for sector_file_finish. */
struct sector_file sector_file_begin(int descriptor);

/* Returns where the bytes start. */
uint64_t sector_file_append(struct sector_file *file, struct slice bytes);

/* Writes what is left, and the first sector. False, with errno, if any write has failed. */
bool sector_file_finish(struct sector_file *file, struct slice first_sector);
