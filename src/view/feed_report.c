#include "view/feed_report.h"

#include "base/limits.h"

#include <pthread.h>
#include <unistd.h>

/* How much of the text before a line is looked at for its neighbours. */
#define NEIGHBOURHOOD_BYTES (4 * MIB)

/* What precedes a chunk's packed units in a page. */
struct batch {
    uint64_t left_out; /* how many earlier units of the chunk were not packed */
    uint64_t size;
};

struct feed_report {
    struct report report;
    struct feed_request request;
    atomic_bool has_passed_window;
    _Atomic int64_t bin_width;

    pthread_mutex_t lock; /* guards the members below, and the output */
    struct time_bins bins;
    struct unit_list latest;
    uint64_t count, count_in_figures;
    bool has_been_final;
    size_t past_centre; /* how many units have come from the centre on */
};

struct feed_scratch {
    struct report_scratch scratch;
    struct shown_line shown;
    struct styled_text text;
};

/* Adds a line to the text, up to `room` bytes in all. Returns whether its start was left out, to bring a
 * match into that room. */
static bool add_line(struct feed_scratch *scratch, const struct line *line, size_t room)
{
    enum { BYTES_BEFORE_A_MATCH = 40 };
    struct styled_text *text = &scratch->text;
    shown_line_make(&scratch->shown, line, NULL);
    const struct highlight *matches = scratch->shown.highlights.items;
    size_t match_count = scratch->shown.highlights.count;
    size_t base = text->bytes.count;
    bool is_far =
        base == 0 && match_count && matches[0].span.start > room / 2 && scratch->shown.text.size > room;
    size_t start = is_far ? matches[0].span.start - BYTES_BEFORE_A_MATCH : 0;
    size_t end = size_min(scratch->shown.text.size, start + room - base);
    styled_append(text, (struct styled_slice){{scratch->shown.text.bytes + start, end - start}}, STYLE_PLAIN);
    shown_line_mark(&scratch->shown, (struct span){start, end}, text->styles.items + base, STYLE_MATCH);
    return is_far;
}

/* `lines` is the unit's part of its run. */
static void pack_unit(struct feed_scratch *scratch, const struct report_file *file, struct excerpt *excerpt,
                      struct shown_run lines, struct shown_unit unit, byte_vec *out)
{
    const struct feed_request *request = &((const struct feed_report *)scratch->scratch.report)->request;
    bool is_centre = request->purpose == FEED_NEIGHBOURS_OF && unit.offset == request->centre.offset;
    size_t room = is_centre ? LIMIT_VIEW_WHOLE_LINE_BYTES : LIMIT_VIEW_LINE_BYTES;
    struct view_unit packed = {file->name, .line_number = unit.line_number, .offset = unit.offset,
                               .shows_name = file->shows_name};
    struct line line;
    styled_reset(&scratch->text, true);
    for (bool is_first = true; scratch->text.bytes.count < room && excerpt_next_line(excerpt, &lines, &line);
         is_first = false) {
        if (!is_first)
            styled_append_string(&scratch->text, "\n", STYLE_PLAIN);
        packed.is_cut_ahead |= add_line(scratch, &line, room);
    }
    packed.text = styled_view(&scratch->text);
    packed.size =
        scratch->text.bytes.count < room && !packed.is_cut_ahead ? scratch->text.bytes.count : unit.text.size;
    view_unit_pack(out, &packed);
}

static uint64_t count_and_note_times(struct feed_report *report, struct excerpt *excerpt)
{
    struct units units = excerpt->chunk.view->units;
    struct timeline timeline = excerpt->chunk.view->timeline;
    struct time_bins bins = {0, INT64_MAX, INT64_MIN, report->bin_width};
    uint64_t count = 0;
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        for (size_t at = run.lines.start, after; at < run.lines.end; at = after, count++) {
            struct instant time = timeline_of_unit(&timeline, &units, at, &after);
            if (instant_is_known(time))
                time_bins_add(&bins, calendar_wall_clock(timeline.calendar, time.seconds));
        }
    }
    excerpt_restart(excerpt);
    pthread_mutex_lock(&report->lock);
    time_bins_merge(&report->bins, &bins);
    report->bin_width = report->bins.width;
    pthread_mutex_unlock(&report->lock);
    return count;
}

static bool is_far_from_centre(const struct feed_request *request, const struct report_file *file,
                               const struct chunk *chunk)
{
    return !slice_equals(file->name, request->centre.name) ||
           chunk->offset + chunk->size + NEIGHBOURHOOD_BYTES < request->centre.offset;
}

/* A chunk does not know its units' numbers in the whole search. So it packs them all until the window has
 * been passed, and from then on only as many as could be the tail. */
static struct report_receipt take(struct report_scratch *base, const struct report_file *file,
                                  struct excerpt *excerpt, struct page *page)
{
    struct feed_report *report = (struct feed_report *)base->report;
    struct batch batch = {0};
    if (report->request.purpose == FEED_NEIGHBOURS_OF &&
        is_far_from_centre(&report->request, file, excerpt->chunk.view->chunk))
        return (struct report_receipt){0};
    if (report->request.purpose == FEED_EVERYTHING) {
        uint64_t count = count_and_note_times(report, excerpt);
        batch.left_out = report->has_passed_window && count > FEED_TAIL_UNITS ? count - FEED_TAIL_UNITS : 0;
    }
    size_t head = page->bytes.count;
    bytes_append(&page->bytes, &batch, sizeof batch);
    uint64_t number = 0;
    for (struct shown_run run; excerpt_next_run(excerpt, &run);) {
        struct shown_run lines = run;
        for (struct shown_unit unit; excerpt_next_unit(excerpt, &run, &unit);
             lines.lines.start = run.lines.start) {
            lines.lines.end = run.lines.start;
            if (number++ >= batch.left_out)
                pack_unit((struct feed_scratch *)base, file, excerpt, lines, unit, &page->bytes);
        }
    }
    batch.size = page->bytes.count - head - sizeof batch;
    memcpy(page->bytes.items + head, &batch, sizeof batch);
    return (struct report_receipt){0};
}

static void merge(struct report_scratch *base)
{
    shown_line_free(&((struct feed_scratch *)base)->shown);
    styled_free(&((struct feed_scratch *)base)->text);
}

static void send_tail(struct feed_report *report, size_t count)
{
    unit_list_keep_last(&report->latest, count);
    feed_send(FRAME_TAIL, report->latest.first, bytes_slice(&report->latest.packed));
}

/* Sends the units from `first` on that lie in the window. They go about a screen's worth at a time, so that
 * the first is shown soon. */
static void send_window(struct feed_report *report, uint64_t first)
{
    enum { UNITS_IN_A_FRAME = 100 };
    uint64_t start = report->request.window_start;
    uint64_t end = start + FEED_WINDOW_UNITS;
    for (first = first > start ? first : start;
         !report->has_passed_window && first < end && first < report->count; first += UNITS_IN_A_FRAME) {
        struct slice packed = unit_list_from(&report->latest, first);
        packed.size -= unit_list_from(&report->latest, first + UNITS_IN_A_FRAME).size;
        feed_send(FRAME_WINDOW, first, packed);
    }
    report->has_passed_window = report->count >= end;
    if (report->has_passed_window && report->request.purpose == FEED_WINDOW)
        _exit(0);
}

static void add_neighbours(struct feed_report *report, struct slice packed)
{
    while (packed.size) {
        const uint8_t *start = packed.bytes;
        report->past_centre += view_unit_unpack(&packed).offset >= report->request.centre.offset;
        unit_list_add(&report->latest, report->count++, slice_between(start, packed.bytes));
        if (report->past_centre > FEED_NEIGHBOURS) {
            send_tail(report, FEED_NEIGHBOURS + report->past_centre);
            _exit(0);
        }
    }
}

static struct slice receive(struct report *base, struct slice bytes)
{
    struct feed_report *report = (struct feed_report *)base;
    pthread_mutex_lock(&report->lock);
    for (struct batch batch; bytes.size;) {
        memcpy(&batch, bytes.bytes, sizeof batch);
        struct slice packed = {bytes.bytes + sizeof batch, (size_t)batch.size};
        bytes = slice_between(packed.bytes + packed.size, bytes.bytes + bytes.size);
        if (report->request.purpose == FEED_NEIGHBOURS_OF) {
            add_neighbours(report, packed);
        } else {
            uint64_t first = report->count + batch.left_out;
            unit_list_add(&report->latest, first, packed);
            report->count = unit_list_end(&report->latest);
            send_window(report, first);
        }
        if (report->latest.starts.count > 4 * (size_t)FEED_TAIL_UNITS)
            unit_list_keep_last(&report->latest, FEED_TAIL_UNITS);
    }
    pthread_mutex_unlock(&report->lock);
    return slice_of("");
}

static void note_progress(struct report *base, struct search_progress progress)
{
    struct feed_report *report = (struct feed_report *)base;
    if (report->request.purpose != FEED_EVERYTHING)
        return;
    pthread_mutex_lock(&report->lock);
    struct feed_figures figures = {report->count, progress, time_bins_rows(&report->bins)};
    bool has_more_units = report->count != report->count_in_figures;
    if (has_more_units)
        send_tail(report, FEED_TAIL_UNITS);
    if (has_more_units || !report->has_been_final) {
        time_bins_count_rows(&report->bins, figures.rows, figures.counts);
        feed_send(FRAME_FIGURES, 0, (struct slice){(const uint8_t *)&figures, sizeof figures});
    }
    report->count_in_figures = report->count;
    report->has_been_final = progress.is_at_end;
    pthread_mutex_unlock(&report->lock);
}

static bool finish(struct report *base, const struct totals *totals, struct page *page, struct error *error)
{
    (void)totals, (void)page, (void)error;
    struct feed_report *report = (struct feed_report *)base;
    if (report->request.purpose == FEED_NEIGHBOURS_OF)
        send_tail(report, FEED_NEIGHBOURS + report->past_centre);
    note_progress(base, (struct search_progress){.is_at_end = true});
    return true;
}

static void close_report(struct report *base)
{
    time_bins_free(&((struct feed_report *)base)->bins);
    unit_list_free(&((struct feed_report *)base)->latest);
}

struct report *report_feed(const struct feed_request *request)
{
    static const struct report_kind kind = {sizeof(struct feed_scratch),
                                            take,
                                            merge,
                                            .receive = receive,
                                            .note_progress = note_progress,
                                            .finish = finish,
                                            .close = close_report};
    struct needs needs = {ASKS_SPANS | (request->purpose == FEED_EVERYTHING ? ASKS_ANY_TIMES : 0),
                          WAIVES_THE_UNSELECTED};
    if (request->numbers_lines)
        needs = needs_combine(needs, (struct needs){ASKS_LINE_NUMBERS, WAIVES_EVERYTHING & ~WAIVES_START});
    struct feed_report *report = memory_zeroed(1, sizeof *report);
    *report = (struct feed_report){
        {&kind, needs, .prints_lines = true, .always_runs = true, .abandons_input = true},
        *request,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .bins = time_bins_for(0)};
    report->bin_width = report->bins.width;
    return &report->report;
}
