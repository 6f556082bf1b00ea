#include "logs/timeline.h"

instant log_clock_read(const struct log_clock *clock, struct calendar *calendar, struct slice line)
{
    struct stamp stamp;
    if (!stamp_find(clock->format, clock->custom, line, &stamp))
        return NO_TIME;
    if (stamp.time.month == 0) {
        struct date_time day = date_time_of(calendar_wall_clock(calendar, clock->reference));
        stamp.time.year = day.year;
        stamp.time.month = day.month;
        stamp.time.day = day.day;
    }
    return calendar_resolve(calendar, &stamp.time, clock->reference);
}

instant timeline_at(struct timeline *timeline, size_t start, size_t after)
{
    if (start < timeline->known_at || timeline->known_at == 0) {
        timeline->known_at = 0;
        timeline->known = timeline->inherited;
    }
    const uint8_t *text = timeline->text.bytes;
    for (size_t end = after;;) {
        instant time =
            log_clock_read(&timeline->clock, timeline->calendar, (struct slice){text + start, end - start});
        if (time != NO_TIME)
            timeline->known = time;
        if (time != NO_TIME || start <= timeline->known_at)
            break;
        end = start;
        start = line_start(text, timeline->known_at, end - 1, timeline->terminator);
    }
    timeline->known_at = after;
    return timeline->known;
}

instant timeline_at_end(struct timeline *timeline)
{
    size_t size = timeline->text.size;
    if (size == 0 || timeline->clock.format == STAMP_NONE)
        return timeline->inherited;
    return timeline_at(timeline, line_start(timeline->text.bytes, 0, size - 1, timeline->terminator), size);
}
