#include "run/search.h"

#include "base/clock.h"
#include "run/drivers/in_turn.h"
#include "run/drivers/indexing.h"
#include "run/follow/follow.h"
#include "run/order/merge.h"

static struct search_strategy choose_strategy(const struct search_options *options)
{
    struct needs needs = needs_combine(query_needs(&options->query), options->report->needs);
    if (options->stats) /* it counts selected lines, so they must not be split */
        needs =
            needs_combine(needs, (struct needs){0, WAIVES_THE_UNSELECTED | WAIVES_POSITIONS | WAIVES_JOINS});
    if (options->follows)
        needs = needs_combine(needs, follow_needs);
    if (options->order.merges)
        needs = needs_combine(needs, (struct needs){ASKS_TIMES, WAIVES_THE_UNSELECTED});
    if (options->order.has_last) /* line numbers show which records are too near where reading starts */
        needs = needs_combine(
            needs, (struct needs){options->query.records ? ASKS_LINE_NUMBERS : 0, WAIVES_THE_UNSELECTED});
    return search_strategy_for(needs);
}

/* The page for what is printed after the last file. No other output is waiting, so it may spill at any
 * time. */
struct last_page {
    struct page page;
    struct sink *sink;
};

static void write_last_page(void *context)
{
    struct last_page *last = context;
    sink_put(last->sink, &last->page);
}

/* False if the report could not be given. */
static bool print_last_page(const struct search_options *options, const struct totals *totals,
                            const struct usage *usage, struct sink *sink)
{
    struct report *report = options->report;
    struct last_page last = {{.spill = write_last_page, .context = &last}, sink};
    struct error error;
    bool good = !report->kind->finish || report->kind->finish(report, totals, &last.page, &error);
    if (!good)
        page_message(&last.page, "%s", error.message);
    if (options->stats) {
        byte_vec line = {0};
        totals_append(&line, totals, options->query.records ? "record" : "line");
        usage_append(&line, usage);
        page_message(&last.page, "%s", bytes_string(&line));
        vec_free(&line);
    }
    write_last_page(&last);
    page_free(&last.page);
    return good;
}

static void warn_of_archives(struct file_names *archives, struct page *page)
{
    byte_vec names = {0};
    if (file_names_close(archives, &names))
        page_message(page, "%s: warning: an archive's members are searched only with --archives",
                     bytes_string(&names));
    vec_free(&names);
}

static bool begin_report(struct report *report, struct sink *sink)
{
    struct page page = {0};
    struct error error;
    bool good = !report->kind->begin || report->kind->begin(report, &page, &error);
    if (!good)
        page_message(&page, "%s", error.message);
    sink_put(sink, &page);
    page_free(&page);
    return good;
}

/* A satisfied report ends only a search that would otherwise never end. In any other, which later files had
 * been opened by then would depend on the threads, and so would its messages. */
static struct slice hand_to_report(void *context, struct slice bytes)
{
    const struct running_search *search = context;
    struct report *report = search->options->report;
    bytes = report->kind->receive(report, bytes);
    if (report->is_satisfied && search->options->follows)
        search->status->cancelled = true;
    return bytes;
}

struct search_outcome search_run(const struct search_options *options, struct sink *sink)
{
    if (!begin_report(options->report, sink))
        return (struct search_outcome){.troubled = true};
    int64_t started = clock_nanoseconds();
    struct search_status status = {0};
    struct searcher_pool pool;
    struct progress_meter meter;
    struct search_times times;
    struct header_store headers = NO_HEADERS;
    struct field_survey survey;
    struct file_names archives = NO_FILE_NAMES;
    struct index_folder indexes = {0};
    struct known_requirements requirements = {PTHREAD_MUTEX_INITIALIZER};
    const struct running_search search = {options,  choose_strategy(options),
                                          sink,     &status,
                                          &pool,    &meter,
                                          &times,   &headers,
                                          &survey,  &archives,
                                          &indexes, &requirements};
    field_survey_init(&survey, &options->field_uses, options->query.ending,
                      options->reading.rules.reads_json_records);
    search_times_init(&times, options);
    searcher_pool_init(&pool, &options->query, &search.strategy, options->report, options->threads);
    progress_meter_init(&meter, options->policies.shows_progress && !options->follows ? &options->walk : NULL,
                        sink);

    if (options->report->kind->note_progress && !options->follows)
        progress_meter_hand_to(&meter, &options->walk, options->report);

    sink->divert = options->report->kind->receive ? hand_to_report : NULL;
    sink->context = (void *)&search;
    (options->builds_index   ? search_indexing
     : options->follows      ? search_following
     : options->order.merges ? search_merging
                             : search_in_turn)(&search);

    sink->divert = NULL;
    sink->context = NULL;

    struct totals totals = {0};
    struct usage usage = {0};
    searcher_pool_free(&pool, &totals, &usage);
    sink_show_status(sink, "");
    struct page page = {0};
    if (!status.selected && !options->follows && options->report->demand != DEMAND_FIRST_OF_ALL)
        search_times_tell_span(&times, options, &page);
    if (!search_times_close(&times, &page))
        status.troubled = true;
    totals.has_told_of_fields = field_survey_tell(&survey, &page);
    field_survey_free(&survey);
    header_store_free(&headers);
    index_folder_free(&indexes);
    query_requirements_free(&requirements.required);
    warn_of_archives(&archives, &page);
    sink_put(sink, &page);
    page_free(&page);
    totals.nanoseconds = clock_nanoseconds() - started;
    bool troubled = !print_last_page(options, &totals, &usage, sink) || status.troubled;
    /* As POSIX asks of -q: once a line is selected, errors with other files do not count. */
    bool is_answered = status.selected && options->report->demand == DEMAND_FIRST_OF_ALL;
    return (struct search_outcome){status.selected, troubled && !is_answered};
}
