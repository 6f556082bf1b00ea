/* The record that ends a zip file. It says how many members there are, and where they start. That is the only
 * way to tell whether any was missed, and whether a file that starts as something else is a zip file after
 * all. */
#pragma once

#include "input/file.h"

/* The record lies within this many bytes of the end, since only a comment may follow it. */
enum { ZIP_END_REACH = 66 * 1024 };

struct zip_end {
    uint64_t count;
    uint64_t directory_at; /* where the directory really is */
    int64_t shift;         /* how much further on that is than the record says */
    bool is_split;
    bool is_followed; /* something other than NULs follows the record */
};

/* Finds the record in `tail`, which is the last bytes of a file and starts at `offset` in it. */
bool zip_end_find(struct slice tail, uint64_t offset, struct zip_end *end);

/* The same for a regular file, with offsets from its origin. */
bool zip_end_read(const struct file_source *file, struct zip_end *end);

/* What is wrong with a zip file in which `count` entries were met, or NULL. `end` is NULL if the file has no
 * end record. */
const char *zip_end_judge(const struct zip_end *end, uint64_t count);

#define ARCHIVE_IS_SPLIT "it is part of a split archive, which must be joined to be searched"

enum zip_finding {
    ZIP_ABSENT,
    ZIP_AFTER_PREFIX,
    ZIP_SPLIT,
    ZIP_DAMAGED,
    ZIP_UNKNOWN /* its end has not been read yet */
};

/* Looks for a zip file behind other data, as in a self-extracting script. `source` must have its start ahead,
 * and be or decode `file`. */
enum zip_finding zip_find_after_prefix(struct source *source, const struct file_source *file,
                                       uint64_t *prefix);

/* For use after ZIP_UNKNOWN: a decoder that changes nothing, but fails at the end if that is the end of a zip
 * file. */
struct source *zip_watch_for_end(struct source *source);
