/* A cursor on each of the files that one of the walk's targets stands for, in turn. */
#pragma once

#include "run/cursor/cursor.h"
#include "walk/contents.h"

/* It must not move while it is open. */
struct file_search {
    const struct running_search *search;
    struct ordered_output *output;
    struct contents contents;
    bool is_quiet; /* say nothing if the target cannot be opened, as when it is being tried again */
    bool has_failed;
    struct cursor cursor;
};

/* Opens nothing yet. The target's path is borrowed. `folder` may be NULL. */
void file_search_init(struct file_search *file, const struct running_search *search,
                      struct ordered_output *output, const struct target *target, struct open_folder *folder);

/* Moves `contents` on to the next file. False if there is none. Any error on the way has been reported. */
bool file_search_find_next(struct file_search *file);

/* As file_search_find_next, and it opens the cursor on that file. */
bool file_search_next(struct file_search *file);

/* Closes the cursor, and adds its totals to the searcher's. True if the report needs no other file. */
bool file_search_end(struct file_search *file, struct searcher *searcher);

/* The cursor must not be open. */
void file_search_close(struct file_search *file);
