/* What the threads of one search share, and what each has for itself. */
#pragma once

#include "output/progress.h"
#include "run/pipeline.h"
#include "run/search.h"
#include "select/context.h"

/* One chunk on its way through the pipeline. */
struct chunk_job {
    struct job job;
    struct page page;
    struct file_search *file;

    /* From `fill`. */
    struct piece piece;
    struct chunk_times times;

    /* From `work`. */
    struct selection selection;

    /* From `link`. */
    uint64_t first_line;
    struct chunk_context context;

    /* From `format`. */
    struct report_receipt receipt;
};

/* A thread's tools. They outlive threads and files, so that what a matcher has learnt is kept. */
struct searcher {
    struct worker worker;
    struct searcher *next_idle, *next_made;
    struct chunk_job jobs[JOBS_PER_WORKER];
    struct selector *selector;
    struct report_part *part;
};

struct search {
    const struct search_options *options;
    struct sink *sink;
    struct line_ending ending;
    struct search_plan plan;
    int64_t started;

    atomic_bool selected, troubled, cancelled;
    atomic_size_t threads;

    /* For the progress bar, which only the thread whose turn it is to write looks after. */
    atomic_uint_fast64_t bytes_done;
    uint64_t bytes_in_all;
    int64_t next_progress;

    pthread_mutex_t lock; /* over the rest */
    struct searcher *idle, *made;
    struct totals totals;
    struct usage usage; /* gathered when the searchers are freed */
};

struct searcher *searcher_hire(struct search *search);
void searcher_dismiss(struct search *search, struct searcher *searcher);

/* Frees every searcher, after adding their tallies to `tally`. */
void searchers_free(struct search *search);

size_t search_threads(struct search *search);
void search_add_totals(struct search *search, const struct totals *totals);
void search_show_progress(struct search *search);

static inline bool search_is_over(const struct search *search)
{
    return search->cancelled || search->sink->failure;
}
