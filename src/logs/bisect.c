#include "logs/bisect.h"

#include "base/limits.h"
#include "input/file.h"

#define PROBE_BYTES (4 * KIB)
#define LARGEST_PROBE_BYTES (4 * MIB)

struct prober {
    int descriptor;
    const struct log_clock *clock;
    uint8_t terminator;
    struct calendar calendar;
    byte_vec buffer;
};

/* The time of the first whole line with a timestamp in `within`, and where it starts; or NO_TIME. */
static instant probe(struct prober *prober, struct span within, size_t *position)
{
    size_t most = size_min(within.end - within.start, LARGEST_PROBE_BYTES);
    for (size_t size = PROBE_BYTES; size < 4 * most; size *= 4) {
        vec_reserve(&prober->buffer, size);
        const uint8_t *text = prober->buffer.items;
        ssize_t count =
            file_read_at(prober->descriptor, prober->buffer.items, size_min(size, most), within.start);
        size_t end = count > 0 ? line_start(text, 0, (size_t)count, prober->terminator) : 0;
        for (size_t at = line_after(text, 0, end, prober->terminator), after; at < end; at = after) {
            after = line_after(text, at, end, prober->terminator);
            instant time =
                log_clock_read(prober->clock, &prober->calendar, (struct slice){text + at, after - at});
            *position = within.start + at;
            if (time != NO_TIME)
                return time;
        }
    }
    return NO_TIME;
}

uint64_t bisect_file(int descriptor, struct span bounds, const struct log_clock *clock, uint8_t terminator,
                     instant since)
{
    struct prober prober = {descriptor, clock, terminator, .buffer = {0}};
    /* The start moves only to a line known to be early; in any doubt it is the end that moves. */
    while (bounds.end - bounds.start > 2 * PROBE_BYTES) {
        size_t middle = bounds.start + (bounds.end - bounds.start) / 2;
        size_t position = 0;
        instant time = probe(&prober, (struct span){middle, bounds.end}, &position);
        if (time != NO_TIME && time < since)
            bounds.start = position;
        else
            bounds.end = middle;
    }
    vec_free(&prober.buffer);
    return bounds.start;
}
