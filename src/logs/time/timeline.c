#include "logs/time/timeline.h"

struct instant timeline_at(struct timeline *timeline, size_t start, size_t after)
{
    if (!timeline->clock)
        return timeline->inherited;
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
