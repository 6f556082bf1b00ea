/* A cursor on one of the walk's targets, with the open file that it reads. */
#pragma once

#include "run/cursor.h"
#include "walk/target.h"

struct file_search {
    const struct running_search *search;
    struct error error;
    struct file_source file;
    struct target target; /* its path is borrowed */
    struct cursor cursor;
};

/* Unless it is opened, there is nothing to search, and anything wrong has been reported; but not on a
 * `retry`. It must not move while it is open. */
enum target_opening file_search_open(struct file_search *file, const struct running_search *search,
                                     struct ordered_output *output, const struct target *target, bool retry);

/* Closes the cursor and the file, and adds its figures to the searcher's. True if the report needs no other
 * file. */
bool file_search_close(struct file_search *file, struct searcher *searcher);
