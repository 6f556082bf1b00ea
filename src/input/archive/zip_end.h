/* The record that ends a zip file. It says how many members there are and where they start, which is all that
 * shows whether any was missed, and whether a file that starts as something else is a zip after all. */
#pragma once

#include "input/file.h"

/* It lies within so many bytes of the end, since only a comment may follow. */
enum { ZIP_END_REACH = 66 * 1024 };

struct zip_end {
    uint64_t count;
    uint64_t directory_at; /* where it is… */
    int64_t shift;         /* …and how much further on that is than the record says */
    bool is_split;
    bool is_followed; /* by anything but NULs */
};

/* `tail` is the last bytes of a file, and starts at `offset` in it. */
bool zip_end_find(struct slice tail, uint64_t offset, struct zip_end *end);

/* The same for a regular file, with offsets from its origin. */
bool zip_end_read(const struct file_source *file, struct zip_end *end);

/* What is wrong with a zip file of which `count` entries were met, or NULL. `end` is NULL if it has none. */
const char *zip_end_judge(const struct zip_end *end, uint64_t count);

#define ARCHIVE_IS_SPLIT "it is part of a split archive, which must be joined to be searched"

enum zip_finding {
    ZIP_ABSENT,
    ZIP_AFTER_PREFIX,
    ZIP_SPLIT,
    ZIP_DAMAGED,
    ZIP_UNKNOWN /* its end is yet to come */
};

/* For a source that does not start as an archive, has its start ahead, and is or decodes `file`. */
enum zip_finding zip_find_after_prefix(struct source *source, const struct file_source *file,
                                       uint64_t *prefix);

/* After ZIP_UNKNOWN: a decoder that changes nothing, but fails at the end if that is a zip file's. */
struct source *zip_watch_for_end(struct source *source);
