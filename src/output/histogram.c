#include "output/histogram.h"

#include "base/limits.h"
#include "logs/calendar.h"

enum { MOST_CHOSEN_ROWS = 60 };

void histogram_add(struct tally *tally, int64_t span, int64_t wall_clock, uint64_t count)
{
    /* Rows start at some midnight, not yet known, so only a step that divides the day can be taken now. */
    int64_t step = span ? DAY : 1;
    for (int64_t rest = span; rest;) {
        int64_t remainder = step % rest;
        step = rest;
        rest = remainder;
    }
    wall_clock = floor_to(wall_clock, step);
    tally_add(tally, (struct slice){(const uint8_t *)&wall_clock, sizeof wall_clock}, count);
}

static int64_t time_of(const struct tally *tally, size_t i)
{
    int64_t time;
    memcpy(&time, tally->texts.keys.items[i].bytes, sizeof time);
    return time;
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

bool histogram_print(const struct tally *tally, struct histogram_style style, struct page *page,
                     struct error *error)
{
    if (tally->counts.count == 0)
        return true;
    int64_t first = INT64_MAX;
    int64_t last = INT64_MIN;
    for (size_t i = 0; i < tally->counts.count; i++) {
        first = time_of(tally, i) < first ? time_of(tally, i) : first;
        last = time_of(tally, i) > last ? time_of(tally, i) : last;
    }
    style.span = style.span ? style.span : choose_span(first, last);
    first = first_row_start(first, style.span);
    size_t rows = (size_t)((last - first) / style.span) + 1;
    if (rows > LIMIT_HISTOGRAM_ROWS)
        return error_set(error, "--histogram: %zu rows, and the limit is %d; give a longer span", rows,
                         LIMIT_HISTOGRAM_ROWS);

    uint64_t *counts = memory_zeroed(rows, sizeof *counts);
    uint64_t most = 0;
    for (size_t i = 0; i < tally->counts.count; i++)
        most = size_max(most, counts[(time_of(tally, i) - first) / style.span] += tally->counts.items[i]);
    for (size_t row = 0; row < rows; row++) {
        struct date_time time = date_time_of(first + (int64_t)row * style.span);
        if (style.width)
            append_drawn_row(&page->bytes, time, counts[row], most, style);
        else
            bytes_printf(&page->bytes, "%04d-%02d-%02dT%02d:%02d:%02d\t%ju", time.year, time.month, time.day,
                         time.hour, time.minute, time.second, (uintmax_t)counts[row]);
        vec_push(&page->bytes, '\n');
    }
    free(counts);
    return true;
}
