#include "input/reader/probe.h"

#include "base/limits.h"

#define LARGEST_PROBE_BYTES (4 * MIB)

enum line_place probe_lines(const struct read_request *request, byte_vec *buffer, uint64_t from, uint64_t to,
                            uint64_t *position)
{
    uint8_t terminator = request->options->rules.terminator;
    size_t most = size_within(to - from, LARGEST_PROBE_BYTES);
    for (size_t size = PROBE_BYTES; size < 4 * most || size == PROBE_BYTES; size *= 4) {
        vec_reserve(buffer, size);
        const uint8_t *text = buffer->items;
        ssize_t count =
            file_read_at(request->text->file->descriptor, buffer->items, size_min(size, most), from);
        size_t end = count > 0 ? line_start(text, 0, (size_t)count, terminator) : 0;
        for (size_t at = line_after(text, 0, end, terminator), after; at < end; at = after) {
            after = line_after(text, at, end, terminator);
            enum line_place place =
                request->place ? request->place(request->context, (struct slice){text + at, after - at})
                               : PLACE_NOT_EARLIER;
            *position = from + at;
            if (place != PLACE_UNKNOWN)
                return place;
        }
    }
    return PLACE_UNKNOWN;
}
