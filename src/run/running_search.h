/* What every thread of a search may use. Each member is constant, or has its own lock. */
#pragma once

#include "index/folder.h"
#include "output/sink.h"
#include "run/options.h"
#include "run/progress_meter.h"
#include "run/searcher.h"
#include "run/warnings/search_times.h"

struct search_status {
    atomic_bool selected, troubled, cancelled;
};

/* The query's requirements, worked out only when some file has an index. */
struct known_requirements {
    pthread_mutex_t lock;
    bool is_known;
    struct query_requirements required;
};

struct running_search {
    const struct search_options *options;
    struct search_strategy strategy;
    struct sink *sink;
    struct search_status *status;
    struct searcher_pool *pool;
    struct progress_meter *meter;
    struct search_times *times;
    struct header_store *headers;
    struct field_survey *survey;
    struct file_names *unopened_archives;
    struct index_folder *indexes;
    struct known_requirements *requirements;
};

const struct query_requirements *search_requirements(const struct running_search *search);

static inline bool search_is_over(const struct running_search *search)
{
    return search->status->cancelled || search->sink->failure;
}

static inline bool search_watches_output(const struct running_search *search)
{
    return search->options->policies.watches_output && S_ISFIFO(search->options->output.st_mode);
}

/* Flushes the output, and waits until the descriptor can be read. False if the search ends first. Under
 * --follow it is false at once, since that driver does its own waiting. */
bool search_wait_for_input(const struct running_search *search, int descriptor);

/* For work that may go on for long with nothing to write: false if the search is over, or its output has no
 * reader. */
static inline bool search_is_worth_going_on(const struct running_search *search)
{
    if (search_watches_output(search))
        sink_check_reader(search->sink);
    return !search_is_over(search);
}
