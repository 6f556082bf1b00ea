/* The filter that keeps the units whose first line's time is in the range. */
#include "match/runs.h"
#include "select/filters.h"

static void *new_scratch(const struct filter *filter, struct line_ending ending)
{
    (void)filter, (void)ending;
    return memory_zeroed(1, sizeof(span_vec));
}

static void free_scratch(void *scratch, struct usage *usage)
{
    (void)usage;
    vec_free((span_vec *)scratch);
    free(scratch);
}

/* Notes for a warning that a matching unit was left out because of a time inherited from a line above,
 * although it mentions a time in the range itself. A header's comment lines are not events, and do not
 * count. */
static void check_left_out(const struct chunk_view *view, struct slice unit)
{
    const struct timeline *timeline = &view->timeline;
    const struct header *header = view->state->columns.header;
    struct slice line = slice_take_line(&unit, (struct line_ending){timeline->terminator, true});
    if (timeline->notes && !timeline->notes->has_left_out && !view->is_for_context &&
        !line_is_indented_text(line) && (!header || header_is_over_row(header, line)) &&
        log_clock_mentions(timeline->clock, timeline->calendar, line, &view->range))
        timeline->notes->has_left_out = true;
}

static size_t narrow(void *scratch, const struct chunk_view *view, struct matches *selected)
{
    const span_vec *runs = &selected->lines;
    struct time_range range = view->range;
    struct units units = view->units;
    struct timeline timeline = view->timeline;
    span_vec *kept = scratch;
    size_t count = kept->count = 0;
    for (size_t i = 0; i < runs->count; i++) {
        for (size_t at = runs->items[i].start, after; at < runs->items[i].end; at = after) {
            struct instant time = timeline_of_unit(&timeline, &units, at, &after);
            if (time_range_holds(&range, time)) {
                runs_add(kept, at, after);
                count++;
            } else if (!timeline.is_own) {
                check_left_out(view, (struct slice){units.text.bytes + at, after - at});
            }
        }
    }
    runs_swap(&selected->lines, kept);
    return count;
}

struct filter *time_filter_new(const struct time_options *options)
{
    static const struct filter_kind kind = {new_scratch, free_scratch, narrow, NULL};
    struct filter *filter = memory_zeroed(1, sizeof *filter);
    /* Under --sorted, reading stops at the end of the range, which needs the chunks in order. */
    struct needs needs = {ASKS_TIMES, WAIVES_START | (options->sorted ? 0 : WAIVES_ORDER)};
    *filter = (struct filter){&kind, needs, FILTER_SCOPE, .requires_range = true};
    return filter;
}
