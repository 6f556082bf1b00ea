/* The reader for a plain file whose lines are in order. It claims nothing: a binary search finds a line
 * shortly before the first that is wanted, and the next reader starts there. */
#include "base/limits.h"
#include "input/reader/reader.h"

#define PROBE_BYTES (4 * KIB)
#define LARGEST_PROBE_BYTES (4 * MIB)

/* The place of the first whole line in `within` that has one, and that line's position. */
static enum line_place probe(const struct read_request *request, byte_vec *buffer, struct span within,
                             size_t *position)
{
    uint8_t terminator = request->options->rules.terminator;
    size_t most = size_min(within.end - within.start, LARGEST_PROBE_BYTES);
    for (size_t size = PROBE_BYTES; size < 4 * most; size *= 4) {
        vec_reserve(buffer, size);
        const uint8_t *text = buffer->items;
        ssize_t count =
            file_read_at(request->text->file->descriptor, buffer->items, size_min(size, most), within.start);
        size_t end = count > 0 ? line_start(text, 0, (size_t)count, terminator) : 0;
        for (size_t at = line_after(text, 0, end, terminator), after; at < end; at = after) {
            after = line_after(text, at, end, terminator);
            enum line_place place = request->place(request->context, (struct slice){text + at, after - at});
            *position = within.start + at;
            if (place != PLACE_UNKNOWN)
                return place;
        }
    }
    return PLACE_UNKNOWN;
}

/* The start moves only to a line known to be earlier. In any doubt, a failed read too, it is the end that
 * moves, so no wanted line is skipped. */
static size_t bisect(const struct read_request *request, struct span bounds)
{
    byte_vec buffer = {0};
    while (bounds.start + 2 * PROBE_BYTES < bounds.end) {
        size_t middle = bounds.start + (bounds.end - bounds.start) / 2;
        size_t position = 0;
        if (probe(request, &buffer, (struct span){middle, bounds.end}, &position) == PLACE_EARLIER)
            bounds.start = position;
        else
            bounds.end = middle;
    }
    vec_free(&buffer);
    return bounds.start;
}

static struct reader *skip_earlier_lines(const struct read_request *request, uint64_t *offset)
{
    struct file_source *file = request->text->file;
    if (!request->place || !request->text->stored || file->live)
        return NULL;
    size_t first = file->origin + *offset;
    size_t start = bisect(request, (struct span){first, (size_t)file->status.st_size});
    if (start > first && file_source_seek(file, start))
        *offset = start - file->origin;
    return NULL;
}

const struct reader_kind reader_bisection = {.open = skip_earlier_lines};
