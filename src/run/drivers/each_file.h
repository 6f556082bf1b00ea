/* Visiting every target of the walk, on all threads, with the output in the walk's order. Small files go to
 * the threads whole, several to a job. */
#pragma once

#include "run/ordered_output.h"
#include "run/running_search.h"
#include "walk/target.h"

struct file_visit {
    const struct target *target; /* its path lasts only as long as the visit */
    uint64_t rank;               /* its place in the walk */
    struct searcher *searcher;
    struct ordered_output *output;
    struct open_folder *folder; /* valid only during the visit; may be NULL */
};

struct file_visitor {
    /* Runs on any thread. True if no later file is wanted. */
    bool (*visit)(void *context, const struct file_visit *visit);
    void *context;
    size_t kept_descriptors; /* the most that visits leave open */
};

void visit_each_file(const struct running_search *search, const struct file_visitor *visitor);

/* How many descriptors could be opened now, up to `most`, with a few left to spare. */
size_t descriptors_available(size_t most);
