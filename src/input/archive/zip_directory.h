/* The directory at the end of a stored zip file. It says where a deflated member lies, so that gzip's
 * decompressor can read the member. Through ISA-L that is over twice as quick as libarchive. Anything unusual
 * is left to libarchive. */
#pragma once

#include "input/file.h"

struct zip_member {
    uint32_t offset, packed_size, size, checksum;
    bool is_deflated;
};

/* A zeroed one has no members. */
struct zip_directory {
    const struct file_source *file;
    VEC(struct zip_member) members; /* sorted by offset */
};

/* False if the file has over `most` members, and then none is recorded. */
bool zip_directory_read(struct zip_directory *directory, const struct file_source *file, size_t most);

/* The text of the member whose data starts at this offset, for the caller to close; or NULL. */
struct source *zip_directory_open(const struct zip_directory *directory, uint64_t offset,
                                  struct error *error);
