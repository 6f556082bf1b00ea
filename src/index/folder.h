/* The folder of indexes. Each file's is named after its device and inode, so it follows the file through
 * renaming. */
#pragma once

#include "index/stored.h"

#include <stdatomic.h>

/* Any thread may use it. A zeroed one is ready: the path is found on first use. */
struct index_folder {
    atomic_bool has_told_of_damage;
    _Atomic(char *) path; /* with a slash at its end; or empty if there is none that may be used */
};

void index_folder_free(struct index_folder *folder);

/* Creates the folder if it is not there. False, with the error, if it cannot be used. */
bool index_folder_make(struct index_folder *folder, struct error *error);

/* Whether a file is large enough to gain from an index, and of a kind that can have one. */
bool index_suits(const struct file_source *file, bool is_packed, size_t block_bytes);

enum index_finding { INDEX_ABSENT, INDEX_IS_DAMAGED, INDEX_FOUND };

/* Opens a file's index and reads its tables, if it is of this version and was made under these rules. `index`
 * must be freed whatever the result. */
enum index_finding index_folder_find(struct index_folder *folder, const struct file_source *file,
                                     const struct text_rules *rules, struct stored_index *index,
                                     enum freshness *freshness);

/* An index is written as a draft and then renamed, so it is never seen half written. The first function
 * returns a descriptor, and sets `draft` to its path. Each fails with errno. */
int index_folder_begin_draft(struct index_folder *folder, byte_vec *draft);
bool index_folder_publish(struct index_folder *folder, const struct file_identity *identity,
                          const char *draft);

void index_folder_forget(struct index_folder *folder, const struct stat *status);

/* Removes the indexes of files that are gone, and the drafts of builders that were killed. */
void index_folder_tidy(struct index_folder *folder);

/* Whether the path has the name of an index or a draft. */
bool index_folder_owns(const char *path);
