#include "report/time_bins.h"

#include "base/limits.h"
#include "logs/time/calendar.h"

enum { FEWEST_BINS_TO_COMPACT = 4096 };

/* Each span is at most three times the one before, so the first that gives 60 rows or fewer gives at least
 * 20. */
static const int round_spans[] = {
    1,           2,           5,           10,       15,       30,       MINUTE,   2 * MINUTE, 5 * MINUTE,
    10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR,     2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR,  DAY,
    2 * DAY,     4 * DAY,     7 * DAY,     14 * DAY, 30 * DAY, 60 * DAY, 90 * DAY, 180 * DAY,  365 * DAY};

static int64_t greatest_common_divisor(int64_t a, int64_t b)
{
    return b ? greatest_common_divisor(b, a % b) : a;
}

static struct time_rows rows_of(const struct time_bins *bins, int64_t span)
{
    int64_t midnight = floor_to(bins->first, DAY);
    int64_t start = midnight + floor_to(bins->first - midnight, span);
    return (struct time_rows){start, span, (size_t)((bins->last - start) / span) + 1};
}

struct time_rows time_bins_rows(const struct time_bins *bins)
{
    if (bins->last < bins->first)
        return (struct time_rows){0};
    int64_t span = bins->span ? bins->span : 1;
    for (size_t i = 1; !bins->span && rows_of(bins, span).count > TIME_MOST_CHOSEN_ROWS; i++)
        span = i < COUNT_OF(round_spans) ? round_spans[i] : 2 * span;
    return rows_of(bins, span);
}

void time_bins_count_rows(const struct time_bins *bins, struct time_rows rows, uint64_t *counts)
{
    for (size_t i = 0; i < bins->bins.count; i++)
        counts[(bins->bins.items[i].start - rows.start) / rows.span] += bins->bins.items[i].count;
}

/* The width of a bin. It divides the day, and every span that could still be chosen. More times can only make
 * the span longer, so no edge of a row will ever cut such a bin. */
static int64_t width_for(const struct time_bins *bins, int64_t span)
{
    int64_t width = greatest_common_divisor(DAY, span);
    for (size_t i = 0; !bins->span && i < COUNT_OF(round_spans); i++)
        width = round_spans[i] > span ? greatest_common_divisor(width, round_spans[i]) : width;
    return width;
}

struct time_bins time_bins_for(int64_t span)
{
    struct time_bins bins = {span, INT64_MAX, INT64_MIN};
    bins.width = width_for(&bins, span ? span : 1);
    return bins;
}

static int compare_bins(const void *a, const void *b)
{
    int64_t left = ((const struct time_bin *)a)->start;
    int64_t right = ((const struct time_bin *)b)->start;
    return (left > right) - (left < right);
}

/* Widens the bins as far as possible, sorts them, and merges those with the same start. */
static void compact(struct time_bins *bins)
{
    struct time_rows rows = time_bins_rows(bins);
    struct time_bin *items = bins->bins.items;
    size_t kept = 0;
    bins->width = width_for(bins, rows.span);
    vec_sort(&bins->bins, compare_bins);
    for (size_t i = 0; i < bins->bins.count && rows.count <= LIMIT_HISTOGRAM_ROWS; i++) {
        int64_t start = floor_to(items[i].start, bins->width);
        if (kept && items[kept - 1].start == start)
            items[kept - 1].count += items[i].count;
        else
            items[kept++] = (struct time_bin){start, items[i].count};
    }
    bins->compacted = bins->bins.count = kept;
}

static void add_bin(struct time_bins *bins, struct time_bin bin)
{
    vec_push(&bins->bins, bin);
    if (bins->bins.count >= 2 * bins->compacted + FEWEST_BINS_TO_COMPACT)
        compact(bins);
}

static void note_time(struct time_bins *bins, int64_t first, int64_t last)
{
    bins->first = first < bins->first ? first : bins->first;
    bins->last = last > bins->last ? last : bins->last;
}

void time_bins_add(struct time_bins *bins, int64_t time)
{
    note_time(bins, time, time);
    if (bins->bins.count && (uint64_t)(time - vec_last(&bins->bins).start) < (uint64_t)bins->width)
        vec_last(&bins->bins).count++;
    else
        add_bin(bins, (struct time_bin){floor_to(time, bins->width), 1});
}

int64_t time_bins_place(struct time_bins *bins, int64_t time)
{
    bool spreads = time < bins->first || time > bins->last;
    note_time(bins, time, time);
    if ((uint64_t)(time - bins->placed) < (uint64_t)bins->width)
        return bins->placed;
    if (spreads && !bins->span)
        bins->width = width_for(bins, time_bins_rows(bins).span);
    return bins->placed = floor_to(time, bins->width);
}

void time_bins_merge(struct time_bins *bins, struct time_bins *other)
{
    note_time(bins, other->first, other->last);
    for (size_t i = 0; i < other->bins.count; i++)
        add_bin(bins, other->bins.items[i]);
    time_bins_free(other);
}

void time_bins_free(struct time_bins *bins)
{
    vec_free(&bins->bins);
}
