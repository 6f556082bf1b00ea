#include "run/search.h"

#include "base/clock.h"
#include "base/limits.h"
#include "output/histogram.h"
#include "output/json.h"
#include "output/terminal.h"
#include "run/follow.h"
#include "run/in_turn.h"

#include <unistd.h>

static void derive_needs(struct search *search)
{
    const struct search_options *options = search->options;
    enum report report = options->report;
    search->ending = (struct line_ending){options->reading.rules.terminator, options->reading.rules.crs};
    search->prints_lines = report == REPORT_LINES || report == REPORT_JSON;
    search->stops_at_first = report == REPORT_FILES_WITH || report == REPORT_FILES_WITHOUT ||
                             report == REPORT_NOTHING || report == REPORT_STATUS;
    struct needs needs = {0, WAIVES_THE_UNSELECTED};
    needs.asks |= options->detail == MATCH_GROUPS  ? ASKS_GROUPS
                  : options->detail == MATCH_SPANS ? ASKS_SPANS
                                                   : 0;
    needs.asks |= report == REPORT_HISTOGRAM ? ASKS_TIMES : 0;
    if (report == REPORT_JSON || (report == REPORT_LINES && options->style.line_numbers))
        needs = needs_combine(needs, (struct needs){ASKS_LINE_NUMBERS, WAIVES_ORDER});
    if (report == REPORT_COUNT || search->stops_at_first)
        needs.waives |= WAIVES_POSITIONS;
    if (options->style.only_matching && !options->stats && (report == REPORT_LINES || report == REPORT_TALLY))
        needs.waives |= WAIVES_WHOLE_LINES;
    if (options->follows)
        needs.waives &= ~(unsigned)WAIVES_ORDER;
    search->plan = search_plan_for(needs_combine(needs, query_needs(&options->query)));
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
    byte_vec separator = {0};
    if (options->query.context.wanted && options->group_separator)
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
