/* The reader `tail`, for the end of a plain file. It claims no pieces: it makes the next reader start at a
 * line near the end. If lines need times, it picks a line that has a time of its own. */
#include "input/reader/probe.h"

static struct reader *skip_to_the_tail(const struct read_request *request, uint64_t *offset)
{
    struct file_source *file = request->text->file;
    uint64_t size = (uint64_t)file->status.st_size;
    if (!request->tail_bytes || request->text->binary || file->origin + *offset + request->tail_bytes >= size)
        return NULL;
    byte_vec buffer = {0};
    uint64_t start;
    if (probe_lines(request, &buffer, size - request->tail_bytes, size, &start) != PLACE_UNKNOWN &&
        file_source_seek(file, start))
        *offset = start - file->origin;
    vec_free(&buffer);
    return NULL;
}

const struct reader_kind reader_tail = {.open = skip_to_the_tail};
