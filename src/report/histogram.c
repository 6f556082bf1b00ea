/* The report of --histogram: how many units are selected in each span of time. Its times are seconds on the
 * local wall clock, so that rows start at local midnight. */
#include "base/limits.h"
#include "output/bar.h"
#include "report/reports.h"
#include "report/time_bins.h"

struct histogram_report {
    struct report report;
    const struct line_style *style;
    struct time_bins merged;
};

struct histogram_part {
    struct report_part part;
    struct time_bins bins; /* zeroed until it takes a chunk */
};

/* How the rows are to look. */
struct histogram_style {
    int64_t span;
    size_t width; /* of the terminal; 0 prints columns for a program to read */
    bool utf8;
};

static struct report_receipt take(struct report_part *part, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    struct time_bins *bins = &((struct histogram_part *)part)->bins;
    if (!bins->width)
        *bins = time_bins_for(((const struct histogram_report *)part->report)->merged.span);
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

static void merge(struct report_part *part)
{
    struct time_bins *bins = &((struct histogram_part *)part)->bins;
    if (bins->width)
        time_bins_merge(&((struct histogram_report *)part->report)->merged, bins);
}

static void append_drawn_row(byte_vec *out, struct date_time time, uint64_t count, uint64_t most,
                             struct histogram_style style)
{
    enum { ROOM_FOR_A_DATE = 48, ROOM_FOR_A_DAY = 32 };
    size_t start = out->count;
    bool has_clock = style.span % DAY != 0;
    if (style.width >= ROOM_FOR_A_DATE || !has_clock)
        bytes_printf(out, "%04d-", time.year);
    if (style.width >= ROOM_FOR_A_DAY || !has_clock)
        bytes_printf(out, "%02d-%02d ", time.month, time.day);
    if (has_clock)
        bytes_printf(out, style.span % MINUTE ? "%02d:%02d:%02d " : "%02d:%02d ", time.hour, time.minute,
                     time.second);
    bytes_append_number(out, count, number_width(most));
    size_t used = out->count - start + 2;
    if (count && used < style.width) {
        vec_push(out, ' ');
        bar_append(out, (double)(style.width - used) * (double)count / (double)most, style.utf8);
    }
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    const struct histogram_report *report = (const struct histogram_report *)base;
    struct time_rows rows = time_bins_rows(&report->merged);
    if (rows.count > LIMIT_HISTOGRAM_ROWS)
        return error_set(error, "--histogram: %zu rows, and the limit is %d; give a longer span", rows.count,
                         LIMIT_HISTOGRAM_ROWS);
    struct histogram_style style = {rows.span, report->style->terminal_width, report->style->utf8};
    uint64_t *counts = memory_zeroed(rows.count, sizeof *counts);
    uint64_t most = 0;
    for (size_t i = 0; i < report->merged.bins.count; i++) {
        struct time_bin bin = report->merged.bins.items[i];
        uint64_t count = counts[(bin.start - rows.start) / rows.span] += bin.count;
        most = count > most ? count : most;
    }
    for (size_t row = 0; row < rows.count; row++) {
        struct date_time time = date_time_of(rows.start + (int64_t)row * rows.span);
        if (style.width) {
            append_drawn_row(&page->bytes, time, counts[row], most, style);
        } else {
            date_time_append(&page->bytes, &time);
            bytes_printf(&page->bytes, "\t%ju", (uintmax_t)counts[row]);
        }
        vec_push(&page->bytes, '\n');
    }
    free(counts);
    return true;
}

static void close_report(struct report *report)
{
    time_bins_free(&((struct histogram_report *)report)->merged);
}

struct report *report_histogram(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct histogram_part), take, merge, .finish = finish,
                                            .close = close_report};
    struct histogram_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct histogram_report){
        {&kind, {ASKS_TIMES, WAIVES_THE_UNSELECTED}}, options->style, time_bins_for(options->histogram_span)};
    return &report->report;
}
