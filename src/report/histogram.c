/* The report of --histogram: how many units are selected in each span of time. Its times are seconds on the
 * local wall clock, so that rows start at local midnight. */
#include "base/limits.h"
#include "output/terminal.h"
#include "report/reports.h"

#include <unistd.h>

enum { MOST_CHOSEN_ROWS = 60, FEWEST_BINS_TO_COMPACT = 4096 };

/* Rows start at a midnight that is known only at the end, so times are first counted in smaller bins, which
 * no edge of a row can cut. */
struct bin {
    int64_t start;
    uint64_t count;
};

typedef VEC(struct bin) bin_vec;

struct histogram_report {
    struct report report;
    const struct line_style *style;
    int64_t span; /* of a row; 0 if a round one is to be chosen at the end */
    int64_t bin_span;
    bin_vec merged;
};

struct histogram_part {
    struct report_part part;
    bin_vec bins;     /* one start may be there several times, if the log is out of order */
    size_t compacted; /* how many there were when none was */
};

/* How the rows are to look. */
struct histogram_style {
    int64_t span;
    size_t width; /* of the terminal; 0 prints columns for a program to read */
    bool utf8;
};

static int compare_bins(const void *a, const void *b)
{
    int64_t left = ((const struct bin *)a)->start;
    int64_t right = ((const struct bin *)b)->start;
    return (left > right) - (left < right);
}

/* Sorts the bins, and joins those with one start. */
static void compact(bin_vec *bins)
{
    vec_sort(bins, compare_bins);
    size_t kept = 0;
    for (size_t i = 0; i < bins->count; i++) {
        if (kept && bins->items[kept - 1].start == bins->items[i].start)
            bins->items[kept - 1].count += bins->items[i].count;
        else
            bins->items[kept++] = bins->items[i];
    }
    bins->count = kept;
}

static void count_in_bin(struct histogram_part *part, int64_t start)
{
    if (part->bins.count && vec_last(&part->bins).start == start) {
        vec_last(&part->bins).count++;
        return;
    }
    vec_push(&part->bins, (struct bin){start, 1});
    if (part->bins.count >= 2 * part->compacted + FEWEST_BINS_TO_COMPACT) {
        compact(&part->bins);
        part->compacted = part->bins.count;
    }
}

static struct report_receipt take(struct report_part *part, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    (void)file, (void)page;
    int64_t bin_span = ((const struct histogram_report *)part->report)->bin_span;
    struct units units = excerpt->chunk.view->units;
    struct timeline timeline = excerpt->chunk.view->timeline;
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (size_t at = run.lines.start, after; at < run.lines.end; at = after) {
            struct instant time = timeline_of_unit(&timeline, &units, at, &after);
            if (instant_is_known(time))
                count_in_bin((struct histogram_part *)part,
                             floor_to(calendar_wall_clock(timeline.calendar, time.seconds), bin_span));
        }
    }
    return (struct report_receipt){0};
}

static void merge(struct report_part *base)
{
    bin_vec *merged = &((struct histogram_report *)base->report)->merged;
    struct histogram_part *part = (struct histogram_part *)base;
    for (size_t i = 0; i < part->bins.count; i++)
        vec_push(merged, part->bins.items[i]);
    vec_free(&part->bins);
}

static int64_t first_row_start(int64_t first, int64_t span)
{
    int64_t midnight = floor_to(first, DAY);
    return midnight + floor_to(first - midnight, span);
}

/* No round span is over three times the one before, so the first that fits leaves 20 rows or more. */
static int64_t choose_span(int64_t first, int64_t last)
{
    static const int spans[] = {
        1,           2,           5,           10,       15,       30,       MINUTE,   2 * MINUTE, 5 * MINUTE,
        10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR,     2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,  DAY,
        2 * DAY,     4 * DAY,     7 * DAY,     14 * DAY, 30 * DAY, 60 * DAY, 90 * DAY, 180 * DAY,  365 * DAY};
    int64_t span = 1;
    for (size_t i = 1; (last - first_row_start(first, span)) / span >= MOST_CHOSEN_ROWS; i++)
        span = i < COUNT_OF(spans) ? spans[i] : 2 * span;
    return span;
}

static void append_bar(byte_vec *out, double columns, bool utf8)
{
    static const char *const eighths[] = {"▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
    for (size_t left = size_max((size_t)(8 * columns), 1); left; left -= size_min(left, 8))
        bytes_append_string(out, utf8 ? eighths[size_min(left, 8) - 1] : "#");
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
    size_t digits = 1;
    for (uint64_t rest = most; rest >= 10; rest /= 10)
        digits++;
    bytes_append_number(out, count, digits);
    size_t used = out->count - start + 2;
    if (count && used < style.width) {
        vec_push(out, ' ');
        append_bar(out, (double)(style.width - used) * (double)count / (double)most, style.utf8);
    }
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals;
    const struct histogram_report *report = (const struct histogram_report *)base;
    const bin_vec *bins = &report->merged;
    if (bins->count == 0)
        return true;
    int64_t first = INT64_MAX;
    int64_t last = INT64_MIN;
    for (size_t i = 0; i < bins->count; i++) {
        first = bins->items[i].start < first ? bins->items[i].start : first;
        last = bins->items[i].start > last ? bins->items[i].start : last;
    }
    struct histogram_style style = {report->span, isatty(STDOUT_FILENO) ? terminal_width(STDOUT_FILENO) : 0,
                                    report->style->utf8};
    style.span = style.span ? style.span : choose_span(first, last);
    first = first_row_start(first, style.span);
    size_t rows = (size_t)((last - first) / style.span) + 1;
    if (rows > LIMIT_HISTOGRAM_ROWS)
        return error_set(error, "--histogram: %zu rows, and the limit is %d; give a longer span", rows,
                         LIMIT_HISTOGRAM_ROWS);

    uint64_t *counts = memory_zeroed(rows, sizeof *counts);
    uint64_t most = 0;
    for (size_t i = 0; i < bins->count; i++)
        most = size_max(most, counts[(bins->items[i].start - first) / style.span] += bins->items[i].count);
    for (size_t row = 0; row < rows; row++) {
        struct date_time time = date_time_of(first + (int64_t)row * style.span);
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
    vec_free(&((struct histogram_report *)report)->merged);
}

static int64_t greatest_common_divisor(int64_t a, int64_t b)
{
    return b ? greatest_common_divisor(b, a % b) : a;
}

struct report *report_histogram(const struct report_options *options)
{
    static const struct report_kind kind = {sizeof(struct histogram_part), take, merge, .finish = finish,
                                            .close = close_report};
    int64_t span = options->histogram_span;
    struct histogram_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct histogram_report){{&kind, {ASKS_TIMES, WAIVES_THE_UNSELECTED}},
                                        options->style,
                                        span,
                                        span ? greatest_common_divisor(DAY, span) : 1};
    return &report->report;
}
