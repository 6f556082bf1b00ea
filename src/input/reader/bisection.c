/* The reader `bisection`, for a plain file whose lines are in order of time. It claims no pieces: a binary
 * search finds a line shortly before the first that is wanted, and the next reader starts there. */
#include "input/reader/probe.h"

/* The start moves only to a line that is known to be too early. In any doubt, even a failed read, the end
 * moves instead. So no wanted line is skipped. */
static uint64_t bisect(const struct read_request *request, uint64_t start, uint64_t end)
{
    byte_vec buffer = {0};
    while (start + 2 * PROBE_BYTES < end) {
        uint64_t middle = start + (end - start) / 2;
        uint64_t position = 0;
        if (probe_lines(request, &buffer, middle, end, &position) == PLACE_EARLIER)
            start = position;
        else
            end = middle;
    }
    vec_free(&buffer);
    return start;
}

static struct reader *skip_earlier_lines(const struct read_request *request, uint64_t *offset)
{
    struct file_source *file = request->text->file;
    if (!request->is_sorted || !request->text->stored || file->live)
        return NULL;
    uint64_t first = file->origin + *offset;
    uint64_t start = bisect(request, first, (uint64_t)file->status.st_size);
    if (start > first && file_source_seek(file, start))
        *offset = start - file->origin;
    return NULL;
}

const struct reader_kind reader_bisection = {.open = skip_earlier_lines};
