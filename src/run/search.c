#include "run/search.h"

#include "base/clock.h"
#include "base/limits.h"
#include "run/follow.h"
#include "run/in_turn.h"

#include <unistd.h>

static void derive_needs(struct search *search)
{
    const struct search_options *options = search->options;
    search->ending = (struct line_ending){options->reading.rules.terminator, options->reading.rules.crs};
    struct needs needs = options->report->needs;
    if (options->stats)
        needs.waives &= ~(unsigned)WAIVES_WHOLE_LINES;
    if (options->follows)
        needs.waives &= ~(unsigned)WAIVES_ORDER;
    search->plan = search_plan_for(needs_combine(needs, query_needs(&options->query)));
}

struct closing_page {
    struct page page;
    struct sink *sink;
};

static void write_closing(void *page)
{
    sink_put(((struct closing_page *)page)->sink, page);
}

/* What is printed once, after the last file. */
static void print_closing(struct search *search)
{
    const struct search_options *options = search->options;
    struct closing_page closing = {{.spill = write_closing, .context = &closing}, search->sink};
    struct error error = {""};
    search->totals.nanoseconds = clock_nanoseconds() - search->started;
    if (options->report->kind->finish &&
        !options->report->kind->finish(options->report, &search->totals, &closing.page, &error)) {
        page_message(&closing.page, "%s", error.message);
        search->troubled = true;
    }
    if (options->stats) {
        byte_vec line = {0};
        totals_append(&line, &search->totals, options->query.records ? "record" : "line");
        usage_append(&line, &search->usage);
        page_message(&closing.page, "%s", bytes_string(&line));
        vec_free(&line);
    }
    write_closing(&closing.page);
    page_free(&closing.page);
}

struct search_outcome search_run(const struct search_options *options, struct sink *sink)
{
    struct search search = {
        .options = options,
        .sink = sink,
        .started = clock_nanoseconds(),
        .threads = options->threads,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    search.next_progress = options->gnu || options->follows ? INT64_MAX : search.started + SECOND;
    derive_needs(&search);
    (options->follows ? search_following : search_in_turn)(&search);
    searchers_free(&search);
    sink_show_status(sink, "");
    print_closing(&search);
    return (struct search_outcome){search.selected, search.troubled};
}
