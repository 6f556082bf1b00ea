/* The report of --histogram: how many units are selected in each span of time. Its times are seconds on the
 * local wall clock, so that rows start at local midnight. */
#include "base/limits.h"
#include "report/reports.h"
#include "report/table/table_report.h"
#include "report/time_bins.h"

struct histogram_report {
    struct table_report table;
    /* Set when the rows are listed. */
    struct time_rows rows;
    uint64_t *counts;
};

struct histogram_scratch {
    struct report_scratch scratch;
    struct time_bins bins; /* zeroed until it takes a chunk */
};

static struct report_receipt take(struct report_scratch *scratch, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct time_bins *bins = &((struct histogram_scratch *)scratch)->bins;
    if (!bins->width)
        *bins = time_bins_for(((const struct table_report *)scratch->report)->notes.times.span);
    struct units units = excerpt->chunk.view->units;
    struct timeline timeline = excerpt->chunk.view->timeline;
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (size_t at = run.lines.start, after; at < run.lines.end; at = after) {
            struct instant time = timeline_of_unit(&timeline, &units, at, &after);
            if (instant_is_known(time))
                time_bins_add(bins, calendar_wall_clock(timeline.calendar, time.seconds));
        }
    }
    return (struct report_receipt){0};
}

static void merge(struct report_scratch *scratch)
{
    struct time_bins *bins = &((struct histogram_scratch *)scratch)->bins;
    if (bins->width)
        time_bins_merge(&((struct table_report *)scratch->report)->notes.times, bins);
}

static bool list_rows(struct table_report *base, struct table *table, struct error *error)
{
    struct histogram_report *report = (struct histogram_report *)base;
    const struct time_bins *merged = &base->notes.times;
    struct time_rows rows = report->rows = time_bins_rows(merged);
    if (rows.count > LIMIT_HISTOGRAM_ROWS)
        return error_set(error, "--histogram: %zu rows, and the limit is %d; give a longer span", rows.count,
                         LIMIT_HISTOGRAM_ROWS);
    free(report->counts);
    report->counts = memory_zeroed(rows.count, sizeof *report->counts);
    time_bins_count_rows(merged, rows, report->counts);
    table->row_count = rows.count;
    return true;
}

static void get_row(void *source, size_t index, struct table_row *row)
{
    const struct histogram_report *report = source;
    row->time = report->rows.start + (int64_t)index * report->rows.span;
    row->count = report->counts[index];
}

static void close_report(struct table_report *report)
{
    free(((struct histogram_report *)report)->counts);
}

struct report *report_histogram(const struct report_options *options)
{
    static const struct table_source source = {list_rows, get_row, .close = close_report};
    if (options->rows)
        return report_histogram_of_groups(options);
    struct table_report *report = table_report_new(
        sizeof(struct histogram_report), (struct report_kind){sizeof(struct histogram_scratch), take, merge},
        &source, options);
    report->columns.count = COUNT_AFTER_GROUP;
    return &report->report;
}
