#include "logs/time/timeline.h"

#include "match/runs.h"

static inline void widen_to_row(const struct timeline *timeline, size_t *start, size_t *after)
{
    const struct span *row = timeline->long_rows ? runs_holding(timeline->long_rows, *start) : NULL;
    if (row) {
        *start = row->start;
        *after = row->end;
    }
}

struct instant timeline_at(struct timeline *timeline, size_t start, size_t after)
{
    if (!timeline->clock)
        return timeline->inherited;
    widen_to_row(timeline, &start, &after);
    if (after == timeline->known_at && after > 0)
        return timeline->known;
    if (timeline->arrival.seconds && after > timeline->old_bytes) {
        timeline->known_at = start;
        timeline->known = timeline->arrival;
    } else if (start < timeline->known_at || timeline->known_at == 0) {
        timeline->known_at = 0;
        timeline->known = timeline->inherited;
    }
    const uint8_t *text = timeline->text.bytes;
    for (size_t end = after;;) {
        struct instant time = log_clock_read(timeline->clock, timeline->calendar,
                                             (struct slice){text + start, end - start}, timeline->notes);
        timeline->is_own = instant_is_known(time) && end == after;
        if (instant_is_known(time))
            timeline->known = time;
        if (instant_is_known(time) || start <= timeline->known_at)
            break;
        end = start;
        start = line_start(text, timeline->known_at, end - 1, timeline->terminator);
        widen_to_row(timeline, &start, &end);
    }
    timeline->known_at = after;
    return timeline->known;
}

struct instant timeline_at_end(struct timeline *timeline)
{
    size_t size = timeline->text.size;
    if (size == 0)
        return timeline->inherited;
    return timeline_at(timeline, line_start(timeline->text.bytes, 0, size - 1, timeline->terminator), size);
}
