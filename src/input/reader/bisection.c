/* The reader for a plain file whose lines are in order. It claims nothing: a binary search finds a line
 * shortly before the first that is wanted, and the next reader starts there. */
#include "input/reader/probe.h"

/* The start moves only to a line known to be earlier. In any doubt, a failed read too, it is the end that
 * moves, so no wanted line is skipped. */
static size_t bisect(const struct read_request *request, struct span bounds)
{
    byte_vec buffer = {0};
    while (bounds.start + 2 * PROBE_BYTES < bounds.end) {
        size_t middle = bounds.start + (bounds.end - bounds.start) / 2;
        size_t position = 0;
        if (probe_lines(request, &buffer, (struct span){middle, bounds.end}, &position) == PLACE_EARLIER)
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
    if (!request->is_sorted || !request->text->stored || file->live)
        return NULL;
    size_t first = file->origin + *offset;
    size_t start = bisect(request, (struct span){first, (size_t)file->status.st_size});
    if (start > first && file_source_seek(file, start))
        *offset = start - file->origin;
    return NULL;
}

const struct reader_kind reader_bisection = {.open = skip_earlier_lines};
