#include "run/search.h"

#include "base/clock.h"
#include "base/limits.h"
#include "output/histogram.h"
#include "output/json.h"
#include "output/terminal.h"
#include "run/follow.h"
#include "run/in_turn.h"

#include <unistd.h>

/* A message about backtracking must name its line. */
static bool may_give_up(const struct search_options *options)
{
    bool may = options->record_starter && matcher_traits(options->record_starter)->backtracks;
    for (size_t i = 0; i < options->conditions.count; i++)
        may |= matcher_traits(options->conditions.items[i].matcher)->backtracks;
    return may;
}

static void derive_needs(struct search *search)
{
    const struct search_options *options = search->options;
    enum report report = options->report;
    search->ending = (struct line_ending){options->reading.rules.terminator, options->reading.rules.crs};
    search->prints_lines = report == REPORT_LINES || report == REPORT_JSON;
    search->stops_at_first = report == REPORT_FILES_WITH || report == REPORT_FILES_WITHOUT ||
                             report == REPORT_NOTHING || report == REPORT_STATUS;
    search->numbers_lines = report == REPORT_JSON || may_give_up(options) ||
                            (report == REPORT_LINES && (options->style.line_numbers || options->has_context));
    search->needs_times = has_time_range(options) || report == REPORT_HISTOGRAM;
}

struct closing_page {
    struct page page;
    struct sink *sink;
};

static void write_closing(struct page *page)
{
    sink_put(((struct closing_page *)page)->sink, page);
}

/* What is printed once, after the last file. */
static void print_closing(struct search *search, const struct tally *tally)
{
    const struct search_options *options = search->options;
    const struct line_style *style = &options->style;
    struct closing_page closing = {{.spill = write_closing}, search->sink};
    struct error error = {""};
    search->totals.nanoseconds = clock_nanoseconds() - search->started;
    if (search->tally_bytes > LIMIT_TALLY_BYTES)
        error_format(&error, "--tally: over %zu MiB of distinct text, which is the limit",
                     LIMIT_TALLY_BYTES / MIB);
    else if (options->report == REPORT_TALLY)
        tally_print(tally, &closing.page, style->terminator, style->guards_terminal);
    else if (options->report == REPORT_JSON)
        json_summary(&closing.page.bytes, &search->totals);
    else if (options->report == REPORT_HISTOGRAM)
        histogram_print(tally,
                        (struct histogram_style){options->histogram_span,
                                                 isatty(STDOUT_FILENO) ? terminal_width(STDOUT_FILENO) : 0,
                                                 style->utf8},
                        &closing.page, &error);
    if (error_is_set(&error)) {
        page_message(&closing.page, "%s", error.message);
        search->troubled = true;
    }
    if (options->stats) {
        byte_vec line = {0};
        totals_append(&line, &search->totals, options->records ? "record" : "line");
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
    byte_vec separator = {0};
    if (options->has_context && options->group_separator)
        print_separator(&separator, &options->style, options->group_separator);
    sink->separator = bytes_slice(&separator);

    (options->follows ? search_following : search_in_turn)(&search);
    struct tally tally = {0};
    searchers_free(&search, &tally);
    sink_show_status(sink, "");
    print_closing(&search, &tally);
    tally_free(&tally);
    sink->separator = slice_of("");
    vec_free(&separator);
    return (struct search_outcome){search.selected, search.troubled};
}
