/* What the threads of one search share, and what each has for itself. */
#pragma once

#include "logs/timeline.h"
#include "output/progress.h"
#include "output/tally.h"
#include "run/pipeline.h"
#include "run/search.h"

/* Lines that came before a chunk, kept in case they turn out to be context. */
struct past_unit {
    size_t size;
    uint64_t offset, line_number;
    bool hidden; /* outside the time range */
};

struct past {
    byte_vec text;
    VEC(struct past_unit) units;
    size_t first_unit, first_byte; /* those before are forgotten */
};

/* How many lines of a chunk end before an offset, so that they need not be counted again. */
struct milestone {
    size_t offset;
    uint64_t lines;
};

/* One chunk on its way through the pipeline. */
struct chunk_job {
    struct job job;
    struct page page;
    struct file_search *file;

    /* From `fill`. */
    struct piece piece;
    struct log_clock clock;
    instant inherited;

    /* From `work`. */
    bool must_reread;
    struct matches found;
    span_vec selected;
    uint64_t selected_count, line_count;
    VEC(struct milestone) milestones;

    /* From `link`. */
    uint64_t first_line;
    span_vec shown;         /* the selected units and their context */
    struct past prelude;    /* context from earlier chunks */
    uint64_t adjacent_line; /* one that would follow the last printed with no gap */
    bool after_a_group;     /* this file has printed before */

    /* From `format`. */
    uint64_t match_count;
    bool hid_invalid;
};

/* A thread's tools. They outlive threads and files, so that what a matcher has learnt is kept. */
struct searcher {
    struct worker worker;
    struct searcher *next_idle, *next_made;
    struct chunk_job jobs[JOBS_PER_WORKER];
    struct match_scratch **conditions;
    float *hit_rates; /* by condition: lines for each byte, when it has led; 0 until then */
    struct match_scratch *starter;
    struct matches other;
    span_vec runs, spare, extras;
    byte_vec batch;
    struct shown_line shown;
    struct calendar calendar;
    struct tally tally;
};

struct search {
    const struct search_options *options;
    struct sink *sink;
    struct line_ending ending;
    bool prints_lines, numbers_lines, needs_times;
    bool stops_at_first; /* a file is done when it has a selected line */
    int64_t started;

    atomic_bool selected, troubled, cancelled;
    atomic_size_t threads, tally_bytes;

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
void searchers_free(struct search *search, struct tally *tally);

size_t search_threads(struct search *search);
void search_add_totals(struct search *search, const struct totals *totals);
void search_show_progress(struct search *search);

static inline bool search_is_over(const struct search *search)
{
    return search->cancelled || search->sink->failure;
}

static inline bool has_time_range(const struct search_options *options)
{
    return options->since.given || options->until.given;
}
